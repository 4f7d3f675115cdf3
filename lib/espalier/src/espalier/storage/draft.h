#pragma once

#include "current_entries.h"

namespace espalier::core::store {

/// What would be stored once a batch is applied to a copy. It can be written as a new record, or as recent changes.
class Draft {
 public:
  /// Measures it. Without `changes` it is the copy as it is, and can only be a new record.
  Draft(const Copy& from, const Changes* changes, bool wantsAll);

  /// False when the copy could not be read.
  bool isWhole() const { return isWhole_; }
  size_t recordSize() const { return recordSize_; }
  /// With the reserved room, whether or not that is in use.
  size_t roomTaken() const;
  /// Whether writing the recent changes anew wears the flash less, in the long run, than a new record.
  bool suitsRecent() const;
  bool fitsRecent() const;

  bool writeRecord(uint8_t slot, uint32_t generation, uint32_t origin);
  bool writeRecent(uint8_t slot);

 private:
  class Appender;
  using Part = EntryReader::Part;

  void copyEntries(Writer* out, Part as);
  void appendChanges(Writer* out, Part as);
  bool finish(SlotWriter& out, Part as);

  const Copy& from_;
  const Changes* changes_;
  size_t recordSize_ = kRecordFrame;
  size_t reservedSize_ = 0;
  size_t carriedSize_ = 0;  // of the recent changes that stay
  size_t changesSize_ = 0;
  bool wantsAll_;
  bool isWhole_ = true;
};

}  // namespace espalier::core::store
