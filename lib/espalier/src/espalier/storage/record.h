#pragma once

#include "../schema/schema.h"
#include "words.h"

// One copy of what is stored: a record with all entries and, in a slot of its own, the changes since it was written.
// Or a record of format 1, which is text. docs/storage.md has both formats.
namespace espalier::core {

struct Copy {
  /// Reads it through. A record of a later format counts as damaged, and so is kept.
  static Copy inspect(uint8_t slot);

  bool isText() const { return slot < Slots::kAside; }
  uint8_t recentSlot() const { return static_cast<uint8_t>(slot + (Slots::kRecent - Slots::kRecord)); }
  bool isSameAs(const Copy& other) const;

  uint8_t slot = 0;
  bool isUsable = false;   // the record is whole
  bool isDamaged = false;  // the record, or the recent changes
  uint16_t age = 0;        // the commits since the record; 0 unless the recent changes are whole
  uint32_t generation = 0;
  uint32_t checksum = 0;  // of the record
  uint32_t origin = 0;    // the checksum of the record of format 1 that this one succeeds
  words::Set usedWords;
};

/// What a record and recent changes take beside their words and entries.
constexpr size_t kRecordFrame = words::kOffset + 5;
constexpr size_t kRecentFrame = 2 + 5;

void beginRecord(SlotWriter& out, uint32_t generation, uint32_t origin);
void beginRecent(SlotWriter& out, const Copy& of, uint32_t age);
void endEntries(SlotWriter& out);

/// Goes through the entries of a record or of the recent changes, those that are superseded too.
class EntryReader {
 public:
  enum class Part : bool { Record, Recent };

  EntryReader(const Copy& copy, Part part);

  /// Moves to the next entry, whether or not the value of this one was read.
  bool next(words::Set* used = nullptr);
  /// A path longer than kMaxPath is cut after one more byte, so that it matches no known one.
  std::string_view path() const { return {path_, size_}; }
  bool hasValue() const { return hasValue_; }
  /// Only the recent changes have such entries. One drops all of the record's at and below its path.
  bool isDrop() const { return isDrop_; }
  /// Call one of these two at most once for an entry.
  void writeValue(Writer& json);
  void writePacked(Writer& out);

  /// After the last entry: whether all has been read as it was written.
  bool isWhole() const { return state_ == State::Whole; }

 private:
  friend struct Copy;
  enum class State : uint8_t { AtValue, AtEntry, Whole, Broken };

  bool nextPacked(words::Set* used);
  bool nextLine();
  void packLine(Writer& out);
  bool end(bool isWhole);

  SlotReader in_;
  uint32_t stamp_ = 0;  // the generation or the age
  uint32_t origin_ = 0;
  uint32_t checksum_ = 0;
  uint16_t id_ = 0;
  uint8_t first_ = 0;  // of the packed path
  uint8_t size_ = 0;
  State state_ = State::AtEntry;
  bool isText_;
  bool hasValue_ = false;
  bool isDrop_ = false;
  char path_[kMaxPath + 2];
};

}  // namespace espalier::core
