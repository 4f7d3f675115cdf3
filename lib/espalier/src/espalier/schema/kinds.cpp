#include "kinds.h"

#include "visit.h"

namespace espalier::core {

bool readTimeOfDay(std::string_view text, uint8_t* value) {
  text = trimmed(text);
  if (text.size() > 5 && equals({text.data() + text.size() - 3, 3}, ESPALIER_TEXT(":00"))) text.remove_suffix(3);
  if (text.size() != 4 && text.size() != 5) return false;
  value[0] = '0';
  memcpy(value + 5 - text.size(), text.data(), text.size());
  return true;
}

// A choice takes one byte.
bool isRepeat(const uint8_t* flags, size_t index) { return memchr(flags, flags[index], index) != nullptr; }

bool checkFlags(Fault& refusal) {
  return visitValues(rootField(), schema.staged, kFlags, [&](const Field& field, const uint8_t* value) {
    for (size_t i = 0; i < itemCount(field, value); i++) {
      if (!isRepeat(value, i)) continue;
      const auto offset = static_cast<size_t>(value - static_cast<const uint8_t*>(schema.staged));
      return refusal.setAt(field, offset, 400, ESPALIER_TEXT("must be "), field.expected());
    }
    return true;
  });
}

}  // namespace espalier::core
