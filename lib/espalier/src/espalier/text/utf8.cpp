#include "utf8.h"

namespace espalier::core {
namespace {

constexpr size_t encodedSize(uint32_t c) { return c < 0x80 ? 1 : c < 0x800 ? 2 : c < 0x10000 ? 3 : 4; }

}  // namespace

uint32_t decodeUtf8(Text text, size_t& position) {
  const size_t start = position++;
  const auto lead = static_cast<uint8_t>(text[start]);
  if (lead < 0x80) return lead;
  const size_t size = sequenceSize(lead);
  if (size == 1 || lead > 0xF4 || start + size > text.size()) return kMalformed;
  uint32_t character = lead & (0x7F >> size);
  for (size_t i = 1; i < size; i++) {
    const auto next = static_cast<uint8_t>(text[start + i]);
    if ((next & 0xC0) != 0x80) return kMalformed;
    character = character << 6 | (next & 0x3F);
  }
  const bool surrogate = character >= 0xD800 && character <= 0xDFFF;
  if (encodedSize(character) != size || surrogate || character > 0x10FFFF) return kMalformed;
  position = start + size;
  return character;
}

size_t encodeUtf8(uint32_t character, char* bytes) {
  const size_t size = encodedSize(character);
  for (size_t i = size - 1; i > 0; i--, character >>= 6) bytes[i] = static_cast<char>(0x80 | (character & 0x3F));
  bytes[0] = static_cast<char>(size == 1 ? character : character | (0xF00 >> size));
  return size;
}

}  // namespace espalier::core
