#pragma once

#include "../port.h"
#include "../text/writer.h"

// Reads and writes the port's slots a byte at a time, with a running checksum.
namespace espalier::core {

using Slots = port::SlotStore;

/// Writes the low `bytes` of a number, least significant first.
void putNumber(Writer& out, uint32_t number, int bytes);

class SlotReader {
 public:
  static constexpr int kEnd = -1;

  explicit SlotReader(uint8_t slot) : slot_(slot) {}

  /// The next byte, or kEnd.
  int peek();
  int next();
  uint32_t nextNumber(int bytes);
  /// Reads through the next `terminator`, and writes what comes before it to `out`, if there is one.
  void readUntil(int terminator, Writer* out);
  /// Reads a checksum. Returns whether it is that of all that has been read.
  bool endsWithChecksum();

  /// Of what has been read.
  Crc32 checksum;
  /// Gets every byte that is read.
  Writer* echo = nullptr;

 private:
  size_t offset_ = 0;
  uint8_t slot_;
  uint8_t position_ = 0;
  uint8_t size_ = 0;
  bool ended_ = false;  // a read that fails once must not leave a gap
  char block_[32];
};

class SlotWriter final : public Writer {
 public:
  SlotWriter(uint8_t slot, size_t size);

  /// Call it once. Returns whether the slot took everything, and that was as much as announced.
  bool finish();

  /// Of what has been written.
  Crc32 checksum;

 private:
  void accept(char c) override;
  void flush();

  size_t left_;
  uint8_t size_ = 0;
  bool began_;
  bool failed_;
  char block_[32];
};

bool isEmptySlot(uint8_t slot);

/// Copies `count` slots, each two above the last, into one.
bool copySlots(uint8_t from, int count, uint8_t to);

}  // namespace espalier::core
