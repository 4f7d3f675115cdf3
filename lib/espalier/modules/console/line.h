#pragma once

#include <espalier/text.h>

namespace espalier::modules::console {

constexpr size_t kMaxLine = 255;

enum class Verb : uint8_t { Help, Show, Set, Call, Add, Remove, Log, Su, Exit, Unknown };
/// In that order. Without collections, `add` and `remove` are left to the firmware's own lines.
Text verbNames();
inline bool isWrite(Verb verb) { return verb >= Verb::Set && verb <= Verb::Remove; }

/// A line taken apart, as in `set thermostat/target = 21`. The views point into it, empty ones too.
struct Line {
  explicit Line(std::string_view text);

  std::string_view word;
  std::string_view path;  // without a slash in front; for `log` the level, and for `su` the name
  std::string_view rest;  // without the optional `=`
  Verb verb;
};

/// Where the part of a line starts that may be a secret, or the line's size.
size_t secretAt(std::string_view text);

}  // namespace espalier::modules::console
