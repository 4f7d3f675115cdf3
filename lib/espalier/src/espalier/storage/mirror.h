#pragma once

#include "record.h"

namespace espalier::core::store {

/// A pair of copies, as they are now: flash can fail at any time.
class Mirror {
 public:
  /// `first` is kRecord or kFormat1.
  explicit Mirror(uint8_t first) : copies_{Copy::inspect(first), Copy::inspect(static_cast<uint8_t>(first + 1))} {}

  const Copy& operator[](int index) const { return copies_[index]; }
  /// Between equals it is the second, so that the first is written first.
  int newestIndex() const;
  const Copy& newest() const { return copies_[newestIndex()]; }
  bool isInStep() const { return copies_[0].isSameAs(copies_[1]) && !copies_[1].isDamaged; }
  bool isDamaged() const { return copies_[0].isDamaged || copies_[1].isDamaged; }

  /// Copies what is damaged to the slots for that. Returns how many of them that failed for.
  int putDamagedAside() const;
  /// Reads one copy anew.
  const Copy& inspect(int index);
  bool erase(int index);
  /// Makes one copy the same as the other, or else empty.
  bool restore(int index);
  /// Brings the two in step, if the flash allows.
  void repair();

 private:
  Copy copies_[2];
};

}  // namespace espalier::core::store
