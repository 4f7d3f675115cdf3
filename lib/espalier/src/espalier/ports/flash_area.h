#pragma once

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <algorithm>

namespace espalier::port {

/// Sectors of raw flash that hold a record, and after it one version of the recent changes after another. So they are
/// erased only when they are full.
///
/// They begin with a mark. Each of the rest is a frame: a word with its size and the size's complement, and its bytes.
/// That word and the mark are written last, so a frame that a power cut has torn is not there.
///
/// `Flash` has `read`, `write` and `erase`, which take whole words and sectors.
template <typename Flash>
class FlashArea {
 public:
  static constexpr uint32_t kSector = 4096;
  /// What an area takes beside its record.
  static constexpr uint32_t kOverhead = 8;

  constexpr FlashArea() = default;
  constexpr FlashArea(uint32_t start, uint32_t sectors) : start_(start), end_(start + sectors * kSector) {}

  explicit operator bool() const { return start_ != end_; }
  bool holdsRecord() const { return wordAt(start_) == kMark; }

  size_t read(bool isRecent, size_t offset, char* buffer, size_t size) {
    const Frame& frame = locate().frames_[isRecent];
    size_t count = 0;
    for (uint32_t words[kWords]; count < size && offset + count < frame.size;) {
      const size_t skipped = (offset + count) % 4;
      const size_t piece =
          std::min<size_t>(std::min<size_t>(size - count, frame.size - offset - count), sizeof words - skipped);
      if (!Flash::read(frame.start + static_cast<uint32_t>(offset + count - skipped), words, padded(skipped + piece)))
        break;
      memcpy(buffer + count, reinterpret_cast<const char*>(words) + skipped, piece);
      count += piece;
    }
    return count;
  }

  /// False when there is no room, or no record for the recent changes.
  bool beginWrite(bool isRecent, size_t size) {
    if (isRecent ? !locate().frames_[0].start : !erase()) return false;
    const uint32_t header = isRecent ? free_ : start_ + 4;
    written_ = {header + 4, static_cast<uint32_t>(size)};
    done_ = 0;
    return size < 0x8000 && header + 4 + size <= end_ && isBlank(header, 4 + padded(size));
  }

  bool write(const char* bytes, size_t size) {
    for (uint32_t words[kWords]; size;) {
      const size_t piece = std::min<size_t>(size, sizeof words);
      memset(words, 0xFF, sizeof words);
      memcpy(words, bytes, piece);
      if (done_ + piece > written_.size || !Flash::write(written_.start + done_, words, padded(piece))) return false;
      done_ += static_cast<uint32_t>(piece);
      bytes += piece;
      size -= piece;
    }
    return true;
  }

  bool endWrite() {
    forget();
    return done_ == written_.size && putWord(written_.start - 4, headerOf(written_.size)) &&
           (written_.start != start_ + kOverhead || putWord(start_, kMark));
  }

  /// The record, and the recent changes with it.
  bool erase() {
    forget();
    for (uint32_t sector = start_; sector < end_; sector += kSector) {
      if (!isBlank(sector, kSector) && !Flash::erase(sector)) return false;
    }
    return true;
  }

  /// Has the next use look at the flash anew.
  void forget() { free_ = 0; }

 private:
  static constexpr uint32_t kMark = 'E' | 's' << 8 | 'p' << 16 | 'A' << 24;
  static constexpr uint32_t kBlank = 0xFFFFFFFF;
  static constexpr size_t kWords = 8;

  struct Frame {
    uint32_t start = 0;
    uint32_t size = 0;
  };

  static constexpr uint32_t padded(size_t size) { return static_cast<uint32_t>((size + 3) / 4 * 4); }
  static constexpr uint32_t headerOf(uint32_t size) { return size | ~size << 16; }

  static uint32_t wordAt(uint32_t address) {
    uint32_t word = 0;
    return Flash::read(address, &word, sizeof word) ? word : 0;
  }

  static bool putWord(uint32_t address, uint32_t word) { return Flash::write(address, &word, sizeof word); }

  static bool isBlank(uint32_t address, uint32_t size) {
    uint32_t words[kWords];
    for (uint32_t piece; size; address += piece, size -= piece) {
      piece = static_cast<uint32_t>(std::min<size_t>(size, sizeof words));
      if (!Flash::read(address, words, piece)) return false;
      for (size_t i = 0; i < piece / 4; i++) {
        if (words[i] != kBlank) return false;
      }
    }
    return true;
  }

  FlashArea& locate() {
    if (free_) return *this;
    frames_[0] = frames_[1] = {};
    free_ = start_ + 4;
    if (!holdsRecord()) return *this;
    // A record whose size has gone bad is all that follows, and so is found to be damaged.
    frames_[0] = {free_, end_ - free_};
    for (bool isRecent = false; free_ < end_; isRecent = true) {
      const uint32_t header = wordAt(free_);
      const uint32_t size = header & 0xFFFF;
      if (header != headerOf(size) || free_ + 4 + size > end_) break;
      frames_[isRecent] = {free_ + 4, size};
      free_ += 4 + padded(size);
    }
    return *this;
  }

  uint32_t start_ = 0;
  uint32_t end_ = 0;
  uint32_t free_ = 0;  // after the last frame; 0 until the frames have been located
  uint32_t done_ = 0;
  Frame frames_[2];
  Frame written_;
};

}  // namespace espalier::port
