#include "record.h"

#include "packing.h"

namespace espalier::core {
namespace {

using namespace packing;

constexpr uint32_t kMagic = 'E' | 's' << 8 | 'p' << 16 | 2 << 24;
const char kFirstLine[] ESPALIER_FLASH = "#espalier-settings 1 ";
const char kLastLine[] ESPALIER_FLASH = "#crc32 ";

bool readStamp(SlotReader& reader, Text start, uint32_t& number) {
  for (size_t i = 0; i < start.size(); i++) {
    if (reader.next() != start[i]) return false;
  }
  for (int i = 0; i < 8; i++) {
    const int digit = hexValue(static_cast<char>(reader.next()));
    if (digit < 0) return false;
    number = number << 4 | static_cast<uint32_t>(digit);
  }
  return reader.next() == '\n';
}

/// Puts an id in the place of its mark.
class PathWriter final : public Writer {
 public:
  PathWriter(Writer& out, int id) : out_(out), id_(id) {}

 private:
  void accept(char c) override { c == kIdMark ? out_.integer(id_) : out_.put(c); }

  Writer& out_;
  int id_;
};

}  // namespace

Copy Copy::inspect(uint8_t slot) {
  Copy copy;
  copy.slot = slot;
  for (const auto part : {EntryReader::Part::Record, EntryReader::Part::Recent}) {
    const bool isRecent = part == EntryReader::Part::Recent;
    if (isRecent ? copy.isText() || isEmptySlot(copy.recentSlot()) : isEmptySlot(slot)) break;
    EntryReader entries(copy, part);
    while (entries.next(&copy.usedWords)) {
    }
    copy.isDamaged = !entries.isWhole();
    if (copy.isDamaged) break;
    copy.generation += entries.stamp_;
    if (isRecent) {
      copy.age = static_cast<uint16_t>(entries.stamp_);
    } else {
      copy.isUsable = true;
      copy.checksum = entries.checksum_;
      copy.origin = entries.origin_;
    }
  }
  return copy;
}

bool Copy::isSameAs(const Copy& other) const {
  return isUsable && !isDamaged && other.isUsable && checksum == other.checksum && generation == other.generation;
}

void beginRecord(SlotWriter& out, uint32_t generation, uint32_t origin) {
  putNumber(out, kMagic, 4);
  putNumber(out, generation, 4);
  putNumber(out, origin, 4);
}

// The checksum begins with the record's, so that the changes go with no other record.
void beginRecent(SlotWriter& out, const Copy& of, uint32_t age) {
  putNumber(out.checksum, of.checksum, 4);
  putNumber(out, age, 2);
}

void endEntries(SlotWriter& out) {
  putNumber(out, kLastEntry, 1);
  putNumber(out, out.checksum.value(), 4);
}

EntryReader::EntryReader(const Copy& copy, Part part)
    : in_(part == Part::Recent ? copy.recentSlot() : copy.slot), isText_(copy.isText()) {
  if (isText_) {
    if (!readStamp(in_, kFirstLine, stamp_)) end(false);
  } else if (part == Part::Recent) {
    putNumber(in_.checksum, copy.checksum, 4);
    stamp_ = in_.nextNumber(2);
  } else {
    if (in_.nextNumber(4) != kMagic) end(false);
    stamp_ = in_.nextNumber(4);
    origin_ = in_.nextNumber(4);
    words::skipList(in_);
  }
}

bool EntryReader::end(bool isWhole) {
  state_ = isWhole ? State::Whole : State::Broken;
  return false;
}

bool EntryReader::next(words::Set* used) { return state_ < State::Whole && (isText_ ? nextLine() : nextPacked(used)); }

// While a copy is inspected, its words have not been adopted, and its paths are of no interest.
bool EntryReader::nextPacked(words::Set* used) {
  if (state_ == State::AtValue && !skipValue(in_, used)) return end(false);
  const int first = in_.next();
  if (first == kLastEntry) {
    checksum_ = in_.checksum.value();
    return end(in_.endsWithChecksum());
  }
  if (first == SlotReader::kEnd) return end(false);
  BufferWriter path(path_);
  if (first >= kWord) {
    id_ = static_cast<uint16_t>(in_.nextNumber(idSizeAfter(first)));
    PathWriter withId(path, id_);
    if (used) used->add(first % words::kMaxWords);
    if (!used && !words::write(withId, first % words::kMaxWords)) return end(false);
  } else if (first) {
    in_.readUntil(0, &path.put(static_cast<char>(first)));
  }
  first_ = static_cast<uint8_t>(first);
  size_ = static_cast<uint8_t>(path.view().size());
  isDrop_ = in_.peek() == kDrop;
  hasValue_ = !isDrop_ && in_.peek() != kDefault;
  if (!hasValue_) in_.next();
  state_ = hasValue_ ? State::AtValue : State::AtEntry;
  return true;
}

bool EntryReader::nextLine() {
  if (state_ == State::AtValue) in_.readUntil('\n', nullptr);
  // No module's name begins like these.
  while (in_.peek() >= kLastEntry) in_.readUntil('\n', nullptr);
  if (in_.peek() == SlotReader::kEnd || in_.peek() == '#') {
    const uint32_t actual = in_.checksum.value();
    return end(readStamp(in_, kLastLine, checksum_) && checksum_ == actual);
  }
  for (size_ = 0; size_ <= kMaxPath && in_.peek() > ' '; size_++) path_[size_] = static_cast<char>(in_.next());
  hasValue_ = in_.peek() != '\n';
  state_ = State::AtValue;
  return true;
}

void EntryReader::writeValue(Writer& json) {
  if (state_ != State::AtValue) return;
  isText_ ? in_.readUntil('\n', &json) : unpackValue(in_, json);
  state_ = State::AtEntry;
}

// Apart, so that the packer is not on the stack for other records.
__attribute__((noinline)) void EntryReader::packLine(Writer& out) {
  Packer packer(out);
  writeValue(packer);
  packer.finish();
}

void EntryReader::writePacked(Writer& out) {
  if (first_ >= kWord) {
    putNumber(out.put(static_cast<char>(first_)), id_, idSizeAfter(first_));
  } else {
    out.text(path()).put(0);
  }
  if (!hasValue_) return putNumber(out, isDrop_ ? kDrop : kDefault, 1);
  if (isText_) return packLine(out);
  in_.echo = &out;
  state_ = skipValue(in_, nullptr) ? State::AtEntry : State::Broken;
  in_.echo = nullptr;
}

}  // namespace espalier::core
