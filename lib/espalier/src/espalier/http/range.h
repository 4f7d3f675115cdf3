#pragma once

#include "../text/text.h"

namespace espalier::core {

/// The part of a file that a request asks for.
struct ByteRange {
  uint32_t start;
  uint32_t size;
};

/// Narrows `range`, which is the whole file, to what a Range header names, by RFC 9110, section 14. Returns the
/// status: 206, 416, or 200 for a header that is ignored: a missing or malformed one, or one with several ranges.
int applyRange(std::string_view header, ByteRange& range);

}  // namespace espalier::core
