#include "percent.h"

namespace espalier::core {

size_t percentDecode(std::string_view text, bool plusIsSpace, char* out) {
  size_t size = 0;
  for (size_t i = 0; i < text.size(); i++) {
    char c = plusIsSpace && text[i] == '+' ? ' ' : text[i];
    if (c == '%' && i + 2 < text.size()) {
      const int high = hexValue(text[++i]);
      const int low = hexValue(text[++i]);
      c = high < 0 || low < 0 ? '\0' : static_cast<char>(high * 16 + low);
    }
    out[size++] = c;
  }
  return size;
}

void percentEncode(Writer& out, Text text) {
  for (size_t i = 0; i < text.size(); i++) {
    const char c = text[i];
    if (isLetter(c) || isDecimal(c) || c == '-' || c == '.' || c == '_' || c == '~') {
      out.put(c);
    } else {
      out.put('%').hex(static_cast<uint8_t>(c), 2);
    }
  }
}

void writeParameter(Writer& out, bool isFirst, Text name, Text value) {
  percentEncode(out.put(isFirst ? '?' : '&'), name);
  if (!value.empty()) percentEncode(out.put('='), value);
}

}  // namespace espalier::core
