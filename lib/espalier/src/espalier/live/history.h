#pragma once

#include "../channel.h"
#include "../schema/field.h"

namespace espalier::core {

struct SavedHistory;

/// The latest samples of one number in the state. Generated code defines one for each field with `history`,
/// and in a collection for each slot.
struct History {
  static constexpr float kGap = __builtin_nanf("");

  const Field* field;
  float* samples;
  SavedHistory* saved;  // null unless the field has `persist`
  uint32_t intervalMs;
  uint16_t capacity;
  uint16_t offset;  // of the number in the state

  uint32_t taken = 0;
  uint32_t takenAt = 0;
  uint32_t sent[ESPALIER_MAX_CLIENTS] = {};
  uint16_t id = 0;       // of the item that the samples are of
  uint8_t outdated = 0;  // a bit for each client whose samples have moved in time since it got them

  /// By its number among all that were taken.
  float& sample(uint32_t number) const { return samples[number % capacity]; }
  uint32_t oldest() const { return taken > capacity ? taken - capacity : 0; }
  void take(float value) { sample(taken++) = value; }
  /// The number as it is now, in one copy of the state.
  float read(const void* state) const;
  /// Starts anew when its slot has got another item. False while that has none.
  bool followItem();
};

namespace live {

void sampleHistories();
void rewindHistories(size_t clientIndex);
/// Writes one message with samples that this client lacks, if there are any.
void writeHistory(Writer& out, size_t clientIndex, Role role);

}  // namespace live
}  // namespace espalier::core
