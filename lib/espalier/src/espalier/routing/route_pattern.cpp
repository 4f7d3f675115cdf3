#include "../text/text.h"
#include "../uri_matcher.h"

namespace espalier {
namespace {

constexpr size_t kMaxOptionalParts = 6;

bool startsName(char c) { return core::isLetter(c) || c == '_'; }

/// Whether `:name` or `*rest` starts here. Any other colon is literal.
bool startsCapture(std::string_view pattern, size_t at) {
  return pattern[at] == '*' || (pattern[at] == ':' && at + 1 < pattern.size() && startsName(pattern[at + 1]));
}

std::string_view nameAfter(std::string_view pattern, size_t mark) {
  size_t end = mark + 1;
  while (end < pattern.size() && (startsName(pattern[end]) || core::isDecimal(pattern[end]))) end++;
  return {pattern.data() + mark + 1, end - mark - 1};
}

}  // namespace

std::string_view Captures::operator[](std::string_view name) const {
  for (size_t at = 0, index = 0; at < route_.size(); at++) {
    if (!startsCapture(route_, at)) continue;
    if (nameAfter(route_, at) == name) return (*this)[index];
    index++;
  }
  return {};
}

UriMatcher UriMatcher::route(std::string_view pattern) {
  size_t lead = 0;
  size_t literals = 0;
  size_t captures = 0;
  size_t optionalParts = 0;
  size_t depth = 0;
  // One capture in a segment keeps matching unambiguous, and so its time bounded.
  bool segmentHasCapture = false;
  bool afterRest = false;
  for (size_t at = 0; at < pattern.size(); at++) {
    if (pattern[at] == ']') {
      if (depth-- == 0) return {};
    } else if (afterRest) {
      return {};
    } else if (pattern[at] == '[') {
      depth++;
      optionalParts++;
    } else if (startsCapture(pattern, at)) {
      if (segmentHasCapture) return {};
      segmentHasCapture = true;
      afterRest = pattern[at] == '*';
      captures++;
      at += nameAfter(pattern, at).size();
    } else {
      if (pattern[at] == '/') segmentHasCapture = false;
      if (lead == at) lead++;
      if (depth == 0) literals++;
    }
  }
  if (depth || captures > Captures::kMax || optionalParts > kMaxOptionalParts) return {};
  return lead == pattern.size() ? exact(pattern) : UriMatcher(Kind::Route, pattern, lead, literals, runRoute);
}

// Recurses once for each capture and each optional part, both of which are limited.
bool UriMatcher::matchRoute(size_t next, std::string_view path, size_t position, size_t index,
                            Captures* captures) const {
  const std::string_view pattern(pattern_, size_);
  for (; next < size_; next++) {
    if (pattern[next] == '[') {
      if (matchRoute(next + 1, path, position, index, captures)) return true;
      for (int depth = 1; depth;) {
        next++;
        depth += (pattern[next] == '[') - (pattern[next] == ']');
        index += startsCapture(pattern, next);
      }
    } else if (startsCapture(pattern, next)) {
      const bool rest = pattern[next] == '*';
      size_t end = position;
      while (end < path.size() && (rest || path[end] != '/')) end++;
      if (!rest && end == position) return false;
      // The shortest capture wins, which leaves an optional ending such as `[.json]` to the pattern.
      for (size_t stop = rest ? end : position + 1; stop <= end; stop++) {
        if (!matchRoute(next + 1 + nameAfter(pattern, next).size(), path, stop, index + 1, captures)) continue;
        if (captures) captures->spans_[index] = {static_cast<uint8_t>(position), static_cast<uint8_t>(stop)};
        return true;
      }
      return false;
    } else if (pattern[next] != ']' && !holds(path, position++, next, 1)) {
      return false;
    }
  }
  if (captures) captures->size_ = static_cast<uint8_t>(index);
  return position == path.size();
}

bool UriMatcher::runRoute(const UriMatcher& matcher, std::string_view path, Captures* captures) {
  if (captures) captures->route_ = {matcher.pattern_, matcher.size_};
  return matcher.matchRoute(matcher.lead_, path, matcher.lead_, 0, captures);
}

}  // namespace espalier
