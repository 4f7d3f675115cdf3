#pragma once

#include "slot_io.h"

// A record begins with a list of words, for which its entries have one byte each. A word keeps its number from one
// record to the next, also while the firmware does not know it, so entries are copied as they are.
namespace espalier::core::words {

constexpr int kMaxWords = 64;
/// Where the list begins in a record.
constexpr int kOffset = 12;

/// A bit for each word.
struct Set {
  void add(int word) { bits[word / 8] |= static_cast<uint8_t>(1 << word % 8); }
  bool has(int word) const { return bits[word / 8] >> word % 8 & 1; }

  uint8_t bits[kMaxWords / 8] = {};
};

/// Takes the list of the record in `slot`, less the words that nothing needs, and adds the firmware's. Without
/// `inUse` there is no record.
void adopt(uint8_t slot, const Set* inUse);
/// Whether the list has words that the record lacks.
bool hasGrown();

/// The number of one of the firmware's words, or -1.
int find(Text text);
/// Both return false when the record could not be read.
bool write(Writer& out, int word);
bool writeList(Writer& out);

/// Reads past a list.
void skipList(SlotReader& reader);

}  // namespace espalier::core::words
