#include "mirror.h"

namespace espalier::core::store {

int Mirror::newestIndex() const {
  const Copy& first = copies_[0];
  const Copy& second = copies_[1];
  if (first.isUsable != second.isUsable) return second.isUsable;
  if (first.generation != second.generation) return second.generation > first.generation;
  return first.isDamaged || !second.isDamaged;
}

int Mirror::putDamagedAside() const {
  int failures = 0;
  for (const Copy& copy : copies_) {
    const auto aside = static_cast<uint8_t>(Slots::kAside + copy.slot % 2);
    if (copy.isDamaged && !copySlots(copy.slot, copy.isText() ? 1 : 2, aside)) failures++;
  }
  return failures;
}

const Copy& Mirror::inspect(int index) { return copies_[index] = Copy::inspect(copies_[index].slot); }

// The record goes first: without its recent changes it would pass for an older one.
bool Mirror::erase(int index) {
  Copy& copy = copies_[index];
  const uint8_t slot = copy.slot;
  copy = {};
  copy.slot = slot;
  return port::slots().erase(slot) && (copy.isText() || port::slots().erase(copy.recentSlot()));
}

bool Mirror::restore(int index) {
  const Copy& from = copies_[1 - index];
  const Copy& to = copies_[index];
  const auto copyRecent = [&] {
    return (!from.age || copySlots(from.recentSlot(), 1, to.recentSlot())) && inspect(index).isSameAs(from);
  };
  if (from.age && to.isUsable && to.checksum == from.checksum && copyRecent()) return true;
  if (erase(index) && from.isUsable && copySlots(from.slot, 1, to.slot) && copyRecent()) return true;
  erase(index);
  return false;
}

// It takes two rounds when the newest is a whole record with damaged changes.
void Mirror::repair() {
  for (int round = 0; round < 2 && newest().isUsable && !isInStep(); round++) {
    if (!restore(1 - newestIndex())) return;
  }
}

}  // namespace espalier::core::store
