#pragma once

#include <stddef.h>
#include <stdint.h>

#include <string_view>

namespace espalier::core {

/// A regular expression as the steps of an automaton. It is small enough to be compiled on the stack for each match,
/// so a route keeps nothing but its pattern.
class RegexProgram {
 public:
  static constexpr size_t kMaxSteps = 160;
  static constexpr size_t kMaxAtoms = 80;
  static constexpr size_t kMaxForks = 80;

  enum class Op : uint8_t {
    Atom,        // takes one character; the argument is the atom's position in the pattern
    Jump,        // the argument of these three is a step
    ForkNext,    // tries the next step first
    ForkTarget,  // tries the argument first
    Open,        // the argument of these three is a group
    Close,
    Clear,
    AtStart,
    AtEnd,
    Accept,
  };

  struct Step {
    Op op;
    uint8_t argument;
  };

  explicit RegexProgram(std::string_view pattern);

  /// False for a pattern that is malformed, outside the subset or past the limits.
  bool valid() const { return valid_; }
  size_t groups() const { return groups_; }
  /// Whether `|` splits the whole pattern.
  bool branches() const { return branches_; }
  /// How many plain characters stand outside groups and repeats.
  size_t literals() const { return literals_; }
  std::string_view pattern() const { return pattern_; }
  const Step& operator[](size_t index) const { return steps_[index]; }

 private:
  struct Repeat {
    size_t least = 1;
    size_t most = 1;
    bool lazy = false;
  };

  void alternatives(int depth);
  void term(int depth);
  void group(int depth);
  bool readRepeat(Repeat& repeat);
  void repeatFrom(size_t start, const Repeat& repeat);
  void insert(size_t index, Op op, size_t argument = 0);
  void append(Op op, size_t argument = 0) { insert(size_, op, argument); }
  void appendCopy(size_t start, size_t count);
  bool take(char c);

  std::string_view pattern_;
  size_t at_ = 0;
  Step steps_[kMaxSteps];
  uint8_t size_ = 0;
  uint8_t groups_ = 0;
  uint8_t literals_ = 0;
  bool branches_ = false;
  bool valid_ = true;
};

}  // namespace espalier::core
