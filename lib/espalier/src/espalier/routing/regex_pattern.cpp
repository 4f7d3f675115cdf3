#include "../text/text.h"
#include "../uri_matcher.h"
#include "regex_atom.h"
#include "regex_program.h"

namespace espalier {
namespace {

using core::RegexProgram;
using Op = RegexProgram::Op;

/// One way through the program. It follows a single group, which keeps it at three bytes.
struct Thread {
  uint8_t step;
  uint8_t start;
  uint8_t end;
};

/// The threads at one position of the path, best first. Each step is in it at most once, which bounds time and size.
class Front {
 public:
  void clear() {
    size = 0;
    memset(seen_, 0, sizeof seen_);
  }

  /// Adds every atom, and the end of the program, that `thread` reaches without taking a character.
  void add(const RegexProgram& program, Thread thread, size_t position, size_t length, size_t group) {
    Thread later[RegexProgram::kMaxForks + 1];
    size_t waiting = 0;
    later[waiting++] = thread;
    while (waiting) {
      for (thread = later[--waiting]; visit(thread.step);) {
        const auto [op, argument] = program[thread.step];
        if (op == Op::Atom || op == Op::Accept) {
          threads[size++] = thread;
          break;
        }
        if ((op == Op::AtStart && position != 0) || (op == Op::AtEnd && position != length)) break;
        const auto next = static_cast<uint8_t>(thread.step + 1);
        if (op == Op::ForkNext || op == Op::ForkTarget) {
          later[waiting++] = {op == Op::ForkNext ? argument : next, thread.start, thread.end};
        }
        if (argument == group && (op == Op::Open || op == Op::Clear)) thread.start = static_cast<uint8_t>(position);
        if (argument == group && op >= Op::Open && op <= Op::Clear) thread.end = static_cast<uint8_t>(position);
        thread.step = op == Op::Jump || op == Op::ForkTarget ? argument : next;
      }
    }
  }

  Thread threads[RegexProgram::kMaxAtoms + 1];
  size_t size = 0;

 private:
  bool visit(uint8_t step) {
    const auto mask = static_cast<uint8_t>(1 << step % 8);
    const bool fresh = !(seen_[step / 8] & mask);
    seen_[step / 8] |= mask;
    return fresh;
  }

  uint8_t seen_[RegexProgram::kMaxSteps / 8] = {};
};

/// Runs all threads in step over the path (Pike's method) and gives the one that backtracking would find first.
__attribute__((noinline)) bool search(const RegexProgram& program, std::string_view path, bool fold, size_t group,
                                      Thread& best) {
  Front fronts[2];
  bool found = false;
  for (size_t position = 0; position <= path.size(); position++) {
    Front& current = fronts[position % 2];
    Front& next = fronts[1 - position % 2];
    if (!found) current.add(program, {}, position, path.size(), group);
    next.clear();
    for (size_t i = 0; i < current.size; i++) {
      Thread thread = current.threads[i];
      if (program[thread.step].op == Op::Accept) {
        best = thread;
        found = true;
        break;
      }
      size_t at = program[thread.step++].argument;
      bool matched = false;
      if (position < path.size()) core::readAtom(program.pattern(), at, path[position], fold, matched);
      if (matched) next.add(program, thread, position + 1, path.size(), group);
    }
  }
  return found;
}

/// How many plain characters follow the `^` of the pattern.
size_t literalLead(std::string_view pattern) {
  if (pattern.empty() || pattern[0] != '^') return 0;
  size_t end = 1;
  while (end < pattern.size() && !core::contains(ESPALIER_TEXT("\\.[()^$|*+?{"), {&pattern[end], 1})) end++;
  const bool repeated = end > 1 && end < pattern.size() && core::contains(ESPALIER_TEXT("*?{"), {&pattern[end], 1});
  return end - 1 - repeated;
}

}  // namespace

UriMatcher UriMatcher::regex(std::string_view pattern) {
  if (pattern.size() > kMaxLength) return {};
  const RegexProgram program(pattern);
  if (!program.valid()) return {};
  if (program.branches()) return {Kind::Regex, pattern, 0, 0, runRegex};
  return {Kind::Regex, pattern, literalLead(pattern), program.literals(), runRegex};
}

bool UriMatcher::runRegex(const UriMatcher& matcher, std::string_view path, Captures* captures) {
  const RegexProgram program({matcher.pattern_, matcher.size_});
  const size_t groups = captures ? program.groups() : 0;
  size_t group = 0;
  do {
    Thread best{};
    if (!search(program, path, matcher.fold_, group, best)) return false;
    if (group < groups) captures->spans_[captures->size_++] = {best.start, best.end};
  } while (++group < groups);
  return true;
}

}  // namespace espalier
