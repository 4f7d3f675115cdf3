#include "references.h"

#include <espalier/text.h>

#include "label.h"
#include "outgoing.h"

namespace espalier::modules::mqtt {
namespace {

/// What the options and both templates may take of a discovery message.
constexpr size_t kMaxBytes = kMaxOutgoing - 1280;

/// Home Assistant reads these words as no value. A label such as "Lawn (2)" could be the option of item 2.
bool isMisleading(std::string_view label) {
  const size_t size = label.size();
  return text::indexInList(ESPALIER_TEXT("none unknown unavailable"), label) >= 0 ||
         (size > 2 && label[size - 1] == ')' && text::isDecimal(label[size - 2]));
}

/// Every sign becomes an escape, so that a label can neither end the Jinja string nor the JSON string around it.
void writeInTemplate(Writer& out, std::string_view label) {
  for (const char c : label) {
    const bool isPlain = text::isLetter(c) || text::isDecimal(c) || c == ' ' || (c & 0x80);
    isPlain ? out.put(c) : out.text(ESPALIER_TEXT("\\\\x")).hex(static_cast<uint8_t>(c), 2);
  }
}

}  // namespace

References::References(const Field& collection) : collection_(collection) {
  uint32_t sums[kMaxLabels];
  size_t count = 0;
  for (const Field& item : collection) {
    if (count == kMaxLabels) return;
    const Label label(item);
    Crc32 sum;
    sum.text(label.view());
    sums[count] = sum.value();
    if (isMisleading(label.view())) ambiguous_ |= uint64_t{1} << count;
    for (size_t other = 0; other < count; other++) {
      if (sums[other] == sums[count]) ambiguous_ |= uint64_t{1} << other | uint64_t{1} << count;
    }
    count++;
  }
  hasLabels_ = true;
  Counter all;
  writeOptions(all);
  writeToOption(all);
  writeToId(all);
  hasLabels_ = all.size <= kMaxBytes;
}

void References::writeEntries(Writer& out, Form form) const {
  const char quote = form == Form::Options ? '"' : '\'';
  size_t position = 0;
  for (const Field& item : collection_) {
    if (position) out.put(',');
    if (form == Form::ToOption) out.integer(item.id()).put(':');
    out.put(quote);
    if (hasLabels_) {
      const Label label(item);
      form == Form::Options ? void(label.writeEscaped(out)) : writeInTemplate(out, label.view());
      if (ambiguous_ >> position & 1) out.put(' ').put('(').integer(item.id()).put(')');
    } else {
      out.integer(item.id());
    }
    out.put(quote);
    if (form == Form::ToId) out.put(':').integer(item.id());
    position++;
  }
}

void References::writeOptions(Writer& out) const {
  writeEntries(out.put('['), Form::Options);
  out.put(']');
}

void References::writeToOption(Writer& out) const {
  if (!hasLabels_) return;
  writeEntries(out.put('{'), Form::ToOption);
  out.text(ESPALIER_TEXT("}.get"));
}

void References::writeToId(Writer& out) const {
  if (!hasLabels_) return void(out.text(ESPALIER_TEXT("{{ value }}")));
  writeEntries(out.text(ESPALIER_TEXT("{{ {")), Form::ToId);
  out.text(ESPALIER_TEXT("}[value] }}"));
}

}  // namespace espalier::modules::mqtt
