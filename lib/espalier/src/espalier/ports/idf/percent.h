#pragma once

#include "../../text/text.h"

namespace espalier::port {

/// Decodes a path, or a name or value of a query, and returns its new size, which is never larger.
/// A broken escape becomes a NUL, which the core refuses. One that the end cuts short stays as it is.
inline size_t percentDecode(std::string_view text, bool plusIsSpace, char* out) {
  size_t size = 0;
  for (size_t i = 0; i < text.size(); i++) {
    char c = plusIsSpace && text[i] == '+' ? ' ' : text[i];
    if (c == '%' && i + 2 < text.size()) {
      const int high = core::hexValue(text[++i]);
      const int low = core::hexValue(text[++i]);
      c = high < 0 || low < 0 ? '\0' : static_cast<char>(high * 16 + low);
    }
    out[size++] = c;
  }
  return size;
}

}  // namespace espalier::port
