#include "../uri_matcher.h"

#include "../text/text.h"

namespace espalier {

std::string_view Captures::operator[](size_t index) const {
  if (index >= size_) return {};
  return {path_ + spans_[index].start, static_cast<size_t>(spans_[index].end - spans_[index].start)};
}

UriMatcher::UriMatcher(Kind kind, std::string_view pattern, size_t lead, size_t literals, Engine engine) {
  if (pattern.size() > kMaxLength) return;
  pattern_ = pattern.data();
  engine_ = engine;
  size_ = static_cast<uint8_t>(pattern.size());
  lead_ = static_cast<uint8_t>(lead);
  literals_ = static_cast<uint8_t>(literals);
  kind_ = kind;
  if (lead) probe_ = static_cast<char>(pattern[lead - (kind == Kind::Regex ? 0 : 1)] | 0x20);
}

UriMatcher UriMatcher::exact(std::string_view path) { return {Kind::Exact, path, path.size(), path.size(), runPlain}; }

UriMatcher UriMatcher::prefix(std::string_view start) {
  return {Kind::Prefix, start, start.size(), start.size(), runPlain};
}

UriMatcher UriMatcher::dir(std::string_view folder) {
  if (!folder.empty() && folder.back() == '/') folder.remove_suffix(1);
  return {Kind::Dir, folder, folder.size(), folder.size() + 1, runPlain};
}

UriMatcher UriMatcher::ext(std::string_view pattern) {
  const size_t star = pattern.rfind('*');
  if (star == std::string_view::npos) return {};
  return {Kind::Ext, pattern, star, pattern.size() - 1, runPlain};
}

UriMatcher UriMatcher::wildcard(std::string_view pattern) {
  bool tail = false;
  bool optional = false;
  size_t fixed = pattern.size();
  for (; fixed; fixed--) {
    bool& mark = pattern[fixed - 1] == '*' ? tail : optional;
    if (mark || (pattern[fixed - 1] != '*' && pattern[fixed - 1] != '?')) break;
    mark = true;
  }
  if (!optional) return tail ? prefix({pattern.data(), fixed}) : exact(pattern);
  if (fixed == 0) return {};
  return {Kind::Wildcard, pattern, fixed - 1, fixed - 1, runPlain};
}

UriMatcher UriMatcher::all() { return {Kind::All, {}, 0, 0, runPlain}; }

UriMatcher UriMatcher::parse(std::string_view pattern) {
  if (pattern.empty()) return all();
  if (pattern.front() == '^' && pattern.back() == '$') return regex(pattern);
  if (pattern.back() == '*') return prefix({pattern.data(), pattern.size() - 1});
  for (size_t end = pattern.size(); end >= 3; end--) {
    if (core::endsWith({pattern.data(), end}, ESPALIER_TEXT("/*."))) {
      return {Kind::Ext, pattern, end - 2, pattern.size() - 1, runPlain};
    }
  }
  return {Kind::Subtree, pattern, pattern.size(), pattern.size(), runPlain};
}

bool UriMatcher::holds(std::string_view path, size_t position, size_t start, size_t count) const {
  if (position + count > path.size()) return false;
  // Backwards, because the routes of one firmware tend to differ at their ends.
  while (count--) {
    const char found = path[position + count];
    const char wanted = pattern_[start + count];
    if (found != wanted && !(fold_ && core::lowerCase(found) == core::lowerCase(wanted))) return false;
  }
  return true;
}

bool UriMatcher::run(std::string_view path, Captures* captures) const {
  return valid() && path.size() <= kMaxLength && holds(path, 0, kind_ == Kind::Regex ? 1 : 0, lead_) &&
         engine_(*this, path, captures);
}

bool UriMatcher::matches(std::string_view path, Captures& captures) const {
  captures = {};
  captures.path_ = path.data();
  if (run(path, &captures)) return true;
  captures = {};
  return false;
}

bool UriMatcher::runPlain(const UriMatcher& matcher, std::string_view path, Captures*) {
  const size_t lead = matcher.lead_;
  const size_t rest = path.size() - lead;
  const Kind kind = matcher.kind_;
  if (kind == Kind::Exact) return rest == 0;
  if (kind == Kind::Dir || kind == Kind::Subtree) return rest ? path[lead] == '/' : kind == Kind::Subtree;
  if (kind == Kind::Ext) {
    const size_t ending = matcher.size_ - lead - 1;
    return rest >= ending && matcher.holds(path, path.size() - ending, lead + 1, ending);
  }
  if (kind == Kind::Wildcard) {
    const bool takesTail = matcher.size_ == lead + 3;
    return rest == 0 || (matcher.holds(path, lead, lead, 1) && (rest == 1 || takesTail));
  }
  return true;
}

bool UriMatcher::isMoreSpecificThan(const UriMatcher& other) const {
  const auto rank = [](const UriMatcher& matcher) {
    const Kind kind = matcher.kind_;
    const bool optionalSegment =
        kind == Kind::Route &&
        core::startsWith(Text(matcher.pattern_, matcher.size_).from(matcher.lead_), ESPALIER_TEXT("[/"));
    // The slash that a folder or an optional segment implies counts as part of the lead.
    const uint32_t implied = kind == Kind::Dir || optionalSegment;
    const uint32_t lead = matcher.lead_ + implied;
    const uint32_t literals = matcher.literals_ + uint32_t{optionalSegment};
    const bool takesRest = kind == Kind::Route && memchr(matcher.pattern_, '*', matcher.size_);
    const auto order = static_cast<uint32_t>(takesRest ? Kind::Wildcard : kind);
    return uint32_t{kind == Kind::Exact} << 24 | lead << 15 | literals << 6 | (15 - order) << 1 | !matcher.fold_;
  };
  if (rank(*this) != rank(other)) return rank(*this) > rank(other);
  // Any fixed order will do here, as long as it is not the order of registration.
  return core::compare({pattern_, size_}, {other.pattern_, other.size_}) < 0;
}

}  // namespace espalier
