#pragma once

#include "../json/reader.h"
#include "words.h"

// The bytes of an entry, as docs/storage.md has them. They depend on nothing but the entry and the words, so the sizes
// of entries add up, and scripts/codegen/packed-size.ts can tell the most that a schema needs.
namespace espalier::core::packing {

enum Code : uint8_t {
  kTinyNumber = 0x00,  // plus 0 to 63
  kShortText = 0x40,   // plus its size
  kLongText = 0x61,
  kHexText,
  kTrue,
  kFalse,
  kNull,
  kArray,
  kObject,
  kClose,
  kNextObject,
  kKey,
  kWideNumber,
  kBroken,
  kDefault,
  kDrop,
  kWord = 0x80,         // plus its number
  kSmallNumber = 0xC0,  // plus the upper 4 of 12 bits
  kDecimal = 0xD0,      // plus its size
};

/// A path begins with an ASCII character, or with a word plus one of the first two. They tell the size of its id.
enum PathCode : uint8_t { kWithSmallId = kWord, kWithWideId = 0xC0, kLastEntry = 0x7F };
constexpr int idSizeAfter(int code) { return code < kWithWideId ? 1 : 2; }

constexpr size_t kMaxShortText = 32;
/// In a word that stands for a path, it stands for an item's id.
constexpr char kIdMark = '#';

/// The keys of the object before, which the next one need not repeat.
class KeyMemory {
 public:
  void beginObject() { at_ = 0; }
  std::string_view expected() const { return keys_ + at_; }
  void note(std::string_view key);

 private:
  uint8_t at_ = 0;
  char keys_[47] = {};
};

void putPath(Writer& out, std::string_view path);

/// Packs the JSON that is written to it.
class Packer final : public Writer, private EventSink {
 public:
  explicit Packer(Writer& out) : out_(out) {}
  /// Call it once.
  void finish();

 private:
  void accept(char c) override { json_.push(c, *this); }
  bool accept(const Event& event) override;
  void put(int code) { out_.put(static_cast<char>(code)); }
  void addText(std::string_view piece);
  void endText();
  void putDouble(double number);

  Writer& out_;
  JsonReader json_;
  KeyMemory keys_;
  uint8_t size_ = 0;  // past kMaxShortText, the text has gone out
  uint8_t depth_ = 0;
  bool owesClose_ = false;
  bool isDone_ = false;
  char text_[kMaxShortText];
};

/// Reads a value through, and notes its words in `used`, if given. Returns false when it is no packed value.
bool skipValue(SlotReader& in, words::Set* used);
/// Writes as JSON a value that `skipValue` accepts. Only one that `Packer` wrote gives well-formed JSON.
void unpackValue(SlotReader& in, Writer& out);

}  // namespace espalier::core::packing
