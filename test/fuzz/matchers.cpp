// The input is a pattern and a path, with a line end between them.
#include <espalier/text/text.h>
#include <espalier/uri_matcher.h>

#include "target.h"

using espalier::UriMatcher;

namespace {

void check(const UriMatcher& matcher, std::string_view path) {
  espalier::Captures captures;
  const bool matches = matcher.matches(path, captures);
  REQUIRE(matches == matcher.matches(path));
  REQUIRE(matcher.valid() || !matches);
  for (size_t i = 0; i < captures.size(); i++) {
    REQUIRE(captures[i].empty() || (captures[i].begin() >= path.begin() && captures[i].end() <= path.end()));
  }
}

void run(std::string_view input, std::initializer_list<UriMatcher (*)(std::string_view)> factories) {
  const fuzz::Exact pattern(espalier::core::takeUntil(input, '\n')), path(input);
  for (const auto make : factories) {
    const UriMatcher matcher = make(pattern);
    check(matcher, path);
    check(matcher.ignoreCase(), path);
  }
}

const fuzz::Target regex("regex", [](std::string_view input) { run(input, {UriMatcher::regex}); });
const fuzz::Target paths("paths", [](std::string_view input) {
  run(input, {UriMatcher::route, UriMatcher::wildcard, UriMatcher::ext, UriMatcher::dir, UriMatcher::parse});
});

}  // namespace
