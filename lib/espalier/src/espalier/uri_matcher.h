#pragma once

#include <stddef.h>
#include <stdint.h>

#include <string_view>

namespace espalier {

class UriMatcher;

/// The parts of a path that a match took: the groups of a `regex`, or the named parts of a `route`, from 0.
/// They point into the path. One that took no part in the match is empty.
class Captures {
 public:
  static constexpr size_t kMax = 8;

  size_t size() const { return size_; }
  std::string_view operator[](size_t index) const;
  std::string_view operator[](std::string_view name) const;

 private:
  friend class UriMatcher;

  struct Span {
    uint8_t start;
    uint8_t end;
  };

  const char* path_ = nullptr;
  std::string_view route_;
  Span spans_[kMax] = {};
  uint8_t size_ = 0;
};

/// Decides whether a path matches a pattern. The path is percent-decoded once and has no query.
/// A matcher keeps a view of its pattern, so pass a literal or something that lives as long.
class UriMatcher {
 public:
  /// A longer path or pattern matches nothing.
  static constexpr size_t kMaxLength = 255;

  /// Matches nothing.
  constexpr UriMatcher() = default;

  /// `/a` alone.
  static UriMatcher exact(std::string_view path);
  /// Whatever starts with `/a`, `/ab` too.
  static UriMatcher prefix(std::string_view start);
  /// Whatever starts with `/a/`; not `/a`.
  static UriMatcher dir(std::string_view folder);
  /// With a star between "/img/" and ".png": any depth under `/img/`, ending in `.png`.
  static UriMatcher ext(std::string_view pattern);
  /// A subset of ECMAScript, over bytes: classes, `\d \w \s`, groups, alternation, `* + ? {n,m}` and anchors.
  static UriMatcher regex(std::string_view pattern);
  /// `/bus[/:circuit]/:name/get`: named segments, optional parts, and a last `*rest`.
  static UriMatcher route(std::string_view pattern);
  /// ESP-IDF's rule: a final `*` takes any tail, and a final `?` makes the character before it optional.
  static UriMatcher wildcard(std::string_view pattern);
  static UriMatcher all();
  /// ESPAsyncWebServer's rule for a bare string.
  static UriMatcher parse(std::string_view pattern);

  /// A copy that folds ASCII case.
  UriMatcher ignoreCase() const {
    UriMatcher copy = *this;
    copy.fold_ = true;
    return copy;
  }

  /// False for a pattern that is malformed or past the limits. It matches nothing.
  bool valid() const { return kind_ != Kind::Invalid; }

  bool matches(std::string_view path) const { return mayMatch(path) && run(path, nullptr); }
  bool matches(std::string_view path, Captures& captures) const;

 private:
  friend class Router;

  // From the most specific kind to the least, for patterns whose literal text does not decide.
  enum class Kind : uint8_t { Exact, Route, Regex, Ext, Wildcard, Subtree, Dir, Prefix, All, Invalid };
  using Engine = bool (*)(const UriMatcher&, std::string_view, Captures*);

  UriMatcher(Kind kind, std::string_view pattern, size_t lead, size_t literals, Engine engine);

  // The quick test that turns away most routes: the last character of the literal lead, in either case.
  bool mayMatch(std::string_view path) const {
    return path.size() >= lead_ && (lead_ == 0 || (path[lead_ - 1] | 0x20) == probe_);
  }
  bool run(std::string_view path, Captures* captures) const;
  bool holds(std::string_view path, size_t position, size_t start, size_t count) const;
  bool isMoreSpecificThan(const UriMatcher& other) const;
  bool matchRoute(size_t next, std::string_view path, size_t position, size_t index, Captures* captures) const;

  static bool runPlain(const UriMatcher& matcher, std::string_view path, Captures* captures);
  static bool runRoute(const UriMatcher& matcher, std::string_view path, Captures* captures);
  static bool runRegex(const UriMatcher& matcher, std::string_view path, Captures* captures);

  const char* pattern_ = nullptr;
  // A pointer and not a switch, so that firmware without such patterns does not link their engines.
  Engine engine_ = nullptr;
  uint8_t size_ = 0;
  uint8_t lead_ = 0;      // how many characters every matching path shares with the pattern's start
  uint8_t literals_ = 0;  // how many characters the pattern fixes in all
  char probe_ = 0;
  Kind kind_ = Kind::Invalid;
  bool fold_ = false;
};

}  // namespace espalier
