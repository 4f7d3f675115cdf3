#include "entry.h"

#include <utility>

#include "../json/reader.h"
#include "../schema/binder.h"
#include "../schema/rules.h"
#include "../schema/value.h"
#include "../schema/walk.h"
#include "../text/utf8.h"

namespace espalier::core::logs {
namespace {

uint32_t bitOf(const Field& member) { return uint32_t{1} << (&member - member.parent()->begin()); }

void writeMember(Writer& out, const Field& member, const uint8_t* value) {
  Walk::ofStruct({&member, kCall, 0, 0}, value, false).writeAll(out);
}

bool isUnfit(const Field& member, const uint8_t* entry) {
  const uint8_t* value = entry + member.offset();
  return findMisfit(member, value);
}

/// Binds each member by itself, so that one which no longer fits falls back alone.
class MemberBinder final : public EventSink {
 public:
  MemberBinder(const Field& entry, uint8_t* value) : place_{&entry, value, nullptr} {
    for (const Field& member : entry) fallBack(member);
  }

  bool accept(const Event& event) override {
    const int outside = depth_;
    depth_ += nestingOf(event.token);
    if (outside == 0) return event.token == Token::BeginObject;
    if (outside == 1 && event.token == Token::Key) {
      if (member_) fallBack(*member_);
      member_ = findMember(*place_.field, event.text, Naming::Former);
      if (member_) binder_.begin(place_.member(*member_), Binder::Mode::Replace, Binder::Manner::Strict, fault_);
    } else if (member_ && outside == 1 && event.token == Token::Null) {
      nulls |= bitOf(*std::exchange(member_, nullptr));
    } else if (member_ && !binder_.accept(event)) {
      fallBack(*std::exchange(member_, nullptr));
    } else if (member_ && depth_ == 1) {
      nulls &= ~bitOf(*std::exchange(member_, nullptr));
    }
    return true;
  }

  /// For JSON that ends inside a value.
  void finish() {
    if (member_) fallBack(*member_);
  }

  uint32_t nulls = 0;

 private:
  void fallBack(const Field& member) {
    const Place place = place_.member(member);
    flash::copy(place.value, place.fallback, member.size());
    nulls = member.has(kRequired) ? nulls | bitOf(member) : nulls & ~bitOf(member);
  }

  Place place_;
  const Field* member_ = nullptr;  // whose value is being bound
  int depth_ = 0;
  Binder binder_;
  Fault fault_;
};

}  // namespace

void mendStrings(const Field& entry, uint8_t* value) {
  for (const Field& member : entry) {
    if (member.kind() != Kind::String) continue;
    uint8_t* bytes = value + member.offset();
    const std::string_view text = stringIn(member, bytes);
    size_t end = 0;
    for (size_t left = flash::load(*member.rule<StringRule>()).most; left && end < text.size(); left--) {
      const size_t start = end;
      if (decodeUtf8(text, end) != kMalformed) continue;
      bytes[start] = '?';
      end = start + 1;
    }
    bytes[end] = 0;
  }
}

const Field* findUnfitMember(const Field& entry, const uint8_t* value) {
  for (const Field& member : entry) {
    if (isUnfit(member, value)) return &member;
  }
  return nullptr;
}

void writeForStore(Writer& out, const Field& entry, const uint8_t* value) {
  out.put('{');
  bool isFirst = true;
  for (const Field& member : entry) {
    if (core::presenceOf(member, value + member.offset()) == Presence::Absent) continue;
    if (!std::exchange(isFirst, false)) out.put(',');
    out.quoted(member.name()).put(':');
    if (isUnfit(member, value)) {
      out.text(ESPALIER_TEXT("null"));
    } else {
      writeMember(out, member, value + member.offset());
    }
  }
  out.put('}');
}

LoadedEntry::LoadedEntry(const Log& log, LineReader& lines, const StoredEntry& stored)
    : log_(log), time_(stored.time), seq_(stored.seq) {
  MemberBinder binder(*log.entry, log.slot(log.capacity));
  JsonReader reader;
  for (uint32_t offset = stored.jsonStart; offset < stored.jsonEnd && reader.push(lines.at(offset), binder);) offset++;
  binder.finish();
  nulls_ = binder.nulls;
}

Presence LoadedEntry::presenceOf(const Field& member) const {
  return nulls_ & bitOf(member) ? Presence::Null : core::presenceOf(member, valueOf(member));
}

void LoadedEntry::writeValue(Writer& out, const Field& member) const { writeMember(out, member, valueOf(member)); }

void LoadedEntry::writeJson(Writer& out) const {
  out.text(ESPALIER_TEXT("{\"seq\":")).integer(seq_).text(ESPALIER_TEXT(",\"time\":"));
  time_ ? out.integer(time_) : out.text(ESPALIER_TEXT("null"));
  for (const Field& member : *log_.entry) {
    const Presence presence = presenceOf(member);
    if (presence == Presence::Absent) continue;
    out.put(',').quoted(member.name()).put(':');
    if (presence == Presence::Null) out.text(ESPALIER_TEXT("null"));
    if (presence == Presence::Present) writeValue(out, member);
  }
  out.put('}');
}

}  // namespace espalier::core::logs
