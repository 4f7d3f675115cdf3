#include "csv.h"

#include "../schema/value.h"
#include "../text/utf8.h"

namespace espalier::core::logs {
namespace {

/// A cell in quotes, for a scope.
class QuotedCell final : public Writer {
 public:
  explicit QuotedCell(Writer& out) : out_(out.put('"')) {}
  ~QuotedCell() { out_.put('"'); }

 private:
  void accept(char c) override {
    if (c == '"') out_.put(c);
    out_.put(c);
  }

  Writer& out_;
};

/// Whether a spreadsheet could run the text. Some trim it first, and some take the full-width signs too.
bool looksLikeFormula(Text text) {
  constexpr uint32_t kFullWidth = 0xFEE0;
  if (!text.empty() && (text[0] == '\t' || text[0] == '\r' || text[0] == '\n')) return true;
  for (size_t position = 0; position < text.size();) {
    uint32_t c = decodeUtf8(text, position);
    if (c <= ' ') continue;
    if (c > kFullWidth) c -= kFullWidth;
    return c == '=' || c == '+' || c == '-' || c == '@';
  }
  return false;
}

void writeTextCell(Writer& out, Text text) {
  QuotedCell cell(out);
  if (looksLikeFormula(text)) cell.put('\'');
  cell.text(text);
}

Writer& writeDigits(Writer& out, uint32_t number, uint32_t highestPlace) {
  for (; highestPlace; highestPlace /= 10) out.put(static_cast<char>('0' + number / highestPlace % 10));
  return out;
}

/// As in "2027-01-31T06:30:00.000Z". A time that has no such form stays a number.
void writeIsoTime(Writer& out, int64_t unixMs) {
  constexpr int64_t kDayMs = 86400000;
  constexpr int64_t kYear10000 = 253402300800000;
  if (unixMs < 0 || unixMs >= kYear10000) return static_cast<void>(out.integer(unixMs));
  auto day = static_cast<uint32_t>(unixMs / kDayMs);
  const auto ms = static_cast<uint32_t>(unixMs % kDayMs);
  const auto isLeap = [](uint32_t year) { return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0); };
  uint32_t year = 1970;
  for (; day >= 365U + isLeap(year); year++) day -= 365U + isLeap(year);
  const auto daysIn = [&](uint32_t month) { return month == 2 ? 28U + isLeap(year) : 30 + (month + month / 8) % 2; };
  uint32_t month = 1;
  for (; day >= daysIn(month); month++) day -= daysIn(month);
  writeDigits(out, year, 1000).put('-');
  writeDigits(out, month, 10).put('-');
  writeDigits(out, day + 1, 10).put('T');
  writeDigits(out, ms / 3600000, 10).put(':');
  writeDigits(out, ms / 60000 % 60, 10).put(':');
  writeDigits(out, ms / 1000 % 60, 10).put('.');
  writeDigits(out, ms, 100).put('Z');
}

void writeCell(Writer& out, const LoadedEntry& entry, const Field& member, bool isTimestamp) {
  const uint8_t* value = entry.valueOf(member);
  if (member.kind() == Kind::String) return writeTextCell(out, stringIn(member, value));
  if (member.kind() == Kind::Choice) return writeTextCell(out, optionAt(member, *value));
  if (isTimestamp) return writeIsoTime(out, static_cast<int64_t>(numberIn(member, value)));
  if (member.kind() != Kind::Array) return entry.writeValue(out, member);
  QuotedCell cell(out);
  entry.writeValue(cell, member);
}

}  // namespace

void writeCsvHeader(Writer& out, const Log& log) {
  out.text(ESPALIER_TEXT("\xEF\xBB\xBFseq,time"));
  for (const Field& member : *log.entry) out.put(',').text(member.name());
  out.put('\r').put('\n');
}

void writeCsvRow(Writer& out, const Log& log, const LoadedEntry& entry) {
  out.integer(entry.seq()).put(',');
  if (entry.time()) writeIsoTime(out, entry.time());
  uint32_t timestamps = log.timestamps;
  for (const Field& member : *log.entry) {
    out.put(',');
    if (entry.presenceOf(member) == Presence::Present) writeCell(out, entry, member, timestamps & 1);
    timestamps >>= 1;
  }
  out.put('\r').put('\n');
}

}  // namespace espalier::core::logs
