#include "label.h"

#include <espalier/text.h>

namespace espalier::modules::mqtt {
namespace {

/// A control character, or what Python strips from the result of a template.
bool isSpace(uint32_t c) {
  return c <= 0x20 || (c >= 0x7F && c <= 0xA0) || c == 0x1680 || (c >= 0x2000 && c <= 0x200A) || c == 0x2028 ||
         c == 0x2029 || c == 0x202F || c == 0x205F || c == 0x3000;
}

}  // namespace

Label::Label(const Field& item) {
  BufferWriter out(text_);
  item.writeLabel(out);
  const std::string_view given = out.view();
  // In place, since it only shrinks. A character that the limit has cut is malformed.
  size_t end = 0;
  for (size_t position = 0; position < given.size();) {
    size_t start = position;
    const uint32_t character = text::decodeUtf8(given, position);
    if (character == text::kMalformed || isSpace(character)) {
      if (end) text_[end++] = ' ';
      continue;
    }
    while (start < position) text_[end++] = text_[start++];
    size_ = end;
  }
  if (size_) return;
  BufferWriter id(text_);
  id.integer(item.id());
  size_ = id.view().size();
}

Writer& Label::writeEscaped(Writer& out) const {
  for (const char c : view()) (c == '"' || c == '\\' ? out.put('\\') : out).put(c);
  return out;
}

}  // namespace espalier::modules::mqtt
