#pragma once

#include <string_view>

// Recognises the requests that only set one value, whole. Of two that differ in nothing but the value, the newer
// leaves no trace of the older. Any task may ask.
namespace espalier::modules::mqtt::writes {

/// Whether any payload on this path, but an empty one, is such a write.
bool isToSetting(std::string_view path);

/// The part of the payload that is the new value. Empty for a command, a read, and whatever is in doubt.
std::string_view findValue(std::string_view path, std::string_view payload);

}  // namespace espalier::modules::mqtt::writes
