#pragma once

#include <espalier/result.h>
#include <espalier/uri_matcher.h>

namespace espalier::modules::files {

/// Whether this name at the root is the device's own: a copy of the settings, or an upload in progress.
bool isReserved(std::string_view name);

/// A path of the filesystem in its one spelling, which is neither reserved nor outside.
class Path {
 public:
  /// The root. An initializer with the slash would be a constant of the whole size, in an ESP8266's RAM.
  Path() { text_[0] = '/'; }

  /// Goes down by one name or several.
  Result append(std::string_view relative);

  const char* c_str() const { return text_; }
  bool isRoot() const { return text_[1] == 0; }
  /// Drops the last name.
  void goUp();

  /// Calls `step` with each folder above the path, from the top but for the root, until it returns false.
  template <typename Step>
  bool eachParent(Step step) {
    for (char* slash = text_; (slash = strchr(slash + 1, '/'));) {
      *slash = 0;
      const bool goOn = step(text_);
      *slash = '/';
      if (!goOn) return false;
    }
    return true;
  }

 private:
  char text_[UriMatcher::kMaxLength + 1] = {};
};

}  // namespace espalier::modules::files
