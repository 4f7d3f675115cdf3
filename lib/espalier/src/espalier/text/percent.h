#pragma once

#include "writer.h"

namespace espalier::core {

/// Decodes a path, or a name or value of a query, and returns its new size, which is never larger.
/// A broken escape becomes a NUL, which the core refuses. One that the end cuts short stays as it is.
size_t percentDecode(std::string_view text, bool plusIsSpace, char* out);

/// Writes one segment of a path, or a name or value of a query.
void percentEncode(Writer& out, Text text);

/// Writes one parameter of a query, with the `?` or the `&` before it.
void writeParameter(Writer& out, bool isFirst, Text name, Text value);

}  // namespace espalier::core
