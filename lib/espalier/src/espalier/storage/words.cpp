#include "words.h"

#include "../schema/in_use.h"
#include "../schema/schema.h"
#include "facts.h"

namespace espalier::core::words {
namespace {

constexpr uint8_t kFree = 0;
constexpr uint8_t kOnlyStored = 0xFF;

// For each number, one more than the word's position among the firmware's.
uint8_t positions[kMaxWords];
uint8_t recordSlot = 0;
bool grown = false;

// Only items have words.
uint8_t knownCount() { return static_cast<uint8_t>(kUsesCollections ? storeFacts.wordCount : 0); }
bool isKnown(int word) { return knownCount() && positions[word] != kFree && positions[word] != kOnlyStored; }
Text knownWord(size_t position) { return flash::load(storeFacts.words[position - 1]); }

uint8_t positionOf(Text text) {
  for (uint8_t position = 1; position <= knownCount(); position++) {
    if (equals(knownWord(position), text)) return position;
  }
  return kFree;
}

int numberAt(uint8_t position) {
  for (int word = 0; word < kMaxWords; word++) {
    if (positions[word] == position) return word;
  }
  return -1;
}

int beginList(SlotReader& reader) {
  for (int i = 0; i < kOffset; i++) reader.next();
  return reader.next();
}

}  // namespace

void adopt(uint8_t slot, const Set* inUse) {
  recordSlot = slot;
  memset(positions, kFree, sizeof positions);
  SlotReader reader(slot);
  const int count = inUse ? beginList(reader) : 0;
  for (int word = 0; inUse && word < kMaxWords; word++) {
    char text[kMaxPath + 2];
    BufferWriter out(text);
    if (word < count) reader.readUntil(0, &out);
    const uint8_t position = positionOf(out.view());
    positions[word] = position == kFree && inUse->has(word) ? kOnlyStored : position;
  }
  grown = false;
  for (uint8_t position = 1; position <= knownCount(); position++) {
    const int word = numberAt(kFree);
    if (word < 0 || numberAt(position) >= 0) continue;
    positions[word] = position;
    grown = true;
  }
}

bool hasGrown() { return grown; }

int find(Text text) {
  const uint8_t position = positionOf(text);
  return position == kFree ? -1 : numberAt(position);
}

bool write(Writer& out, int word) {
  if (isKnown(word)) out.text(knownWord(positions[word]));
  if (positions[word] != kOnlyStored) return true;
  SlotReader reader(recordSlot);
  if (word < beginList(reader)) {
    for (; word >= 0; word--) reader.readUntil(0, word ? nullptr : &out);
  }
  return reader.peek() != SlotReader::kEnd;
}

bool writeList(Writer& out) {
  int count = kMaxWords;
  while (count && positions[count - 1] == kFree) count--;
  putNumber(out, static_cast<uint32_t>(count), 1);
  for (int word = 0; word < count; word++) {
    if (!write(out, word)) return false;
    out.put(0);
  }
  return true;
}

void skipList(SlotReader& reader) {
  for (int count = reader.next(); count > 0; count--) reader.readUntil(0, nullptr);
}

}  // namespace espalier::core::words
