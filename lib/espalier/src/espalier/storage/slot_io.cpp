#include "slot_io.h"

namespace espalier::core {
namespace {

void readSlots(uint8_t from, int count, Writer& out) {
  for (; count--; from = static_cast<uint8_t>(from + 2)) SlotReader(from).readUntil(SlotReader::kEnd, &out);
}

}  // namespace

void putNumber(Writer& out, uint32_t number, int bytes) {
  for (; bytes--; number >>= 8) out.put(static_cast<char>(number));
}

int SlotReader::peek() {
  if (position_ == size_ && !ended_) {
    size_ = static_cast<uint8_t>(port::slots().read(slot_, offset_, block_, sizeof block_));
    offset_ += size_;
    position_ = 0;
    ended_ = size_ == 0;
  }
  return size_ ? static_cast<uint8_t>(block_[position_]) : kEnd;
}

int SlotReader::next() {
  const int value = peek();
  if (value == kEnd) return kEnd;
  if (echo) echo->put(block_[position_]);
  checksum.put(block_[position_++]);
  return value;
}

uint32_t SlotReader::nextNumber(int bytes) {
  uint32_t number = 0;
  for (int i = 0; i < bytes; i++) number |= static_cast<uint32_t>(next() & 0xFF) << 8 * i;
  return number;
}

void SlotReader::readUntil(int terminator, Writer* out) {
  for (int value; (value = next()) != terminator && value != kEnd;) {
    if (out) out->put(static_cast<char>(value));
  }
}

bool SlotReader::endsWithChecksum() {
  const uint32_t actual = checksum.value();
  return nextNumber(4) == actual && !ended_;
}

SlotWriter::SlotWriter(uint8_t slot, size_t size)
    : left_(size), began_(port::slots().beginWrite(slot, size)), failed_(!began_) {}

void SlotWriter::accept(char c) {
  checksum.put(c);
  block_[size_++] = c;
  if (size_ == sizeof block_) flush();
}

void SlotWriter::flush() {
  failed_ = failed_ || size_ > left_ || (size_ && !port::slots().write(block_, size_));
  left_ -= size_;
  size_ = 0;
}

bool SlotWriter::finish() {
  flush();
  return began_ && port::slots().endWrite() && !failed_ && left_ == 0;
}

bool isEmptySlot(uint8_t slot) { return SlotReader(slot).peek() == SlotReader::kEnd; }

bool copySlots(uint8_t from, int count, uint8_t to) {
  ByteCounter size;
  readSlots(from, count, size);
  SlotWriter writer(to, size.count);
  readSlots(from, count, writer);
  return writer.finish();
}

}  // namespace espalier::core
