#pragma once

#include "text.h"

namespace espalier::core {

constexpr uint32_t kMalformed = 0xFFFFFFFF;

/// How many bytes the character has that starts with `lead`.
constexpr size_t sequenceSize(uint8_t lead) { return lead < 0xC0 ? 1 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4; }

/// Reads the character at `position` and moves past it. Anything but well-formed UTF-8 is kMalformed, one byte long.
uint32_t decodeUtf8(Text text, size_t& position);

/// Writes one to four bytes and returns their number.
size_t encodeUtf8(uint32_t character, char* bytes);

}  // namespace espalier::core
