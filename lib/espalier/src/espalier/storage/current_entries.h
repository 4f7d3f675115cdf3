#pragma once

#include "batch.h"
#include "record.h"

namespace espalier::core::store {

/// Goes through the entries of a copy that neither its recent changes nor a batch supersede: the record's, and then
/// the recent ones with their drops.
class CurrentEntries {
 public:
  using Part = EntryReader::Part;

  CurrentEntries(const Copy& copy, const Changes* changes, bool wantsAll, Part from = Part::Record);

  bool next();
  EntryReader& entry() { return entry_; }
  bool isRecent() const { return part_ == Part::Recent; }
  /// After the last entry: whether every read gave what had been written.
  bool isWhole() const { return isWhole_; }

 private:
  class Marker;
  /// There is no memory for a list of the changes, so they are compared with this many entries at a time.
  static constexpr size_t kWindow = 512;

  void markWindow();

  const Copy& copy_;
  const Changes* changes_;
  EntryReader entry_;
  size_t index_ = 0;  // in the part
  Part part_;
  bool wantsAll_;
  bool isWhole_ = true;
  uint8_t superseded_[kWindow / 8];
};

}  // namespace espalier::core::store
