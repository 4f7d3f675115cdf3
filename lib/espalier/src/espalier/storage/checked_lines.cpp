#include "checked_lines.h"

namespace espalier::core {

void LineWriter::accept(char c) {
  checksum_.put(c);
  block_[size_++] = c;
  if (size_ < sizeof block_) return;
  file_.write({block_, size_});
  size_ = 0;
}

void LineWriter::endTornLine() {
  put(kTornMark).put('\n');
  checksum_ = {};
}

void LineWriter::endLine() {
  const uint32_t sum = checksum_.value();
  put(' ').hex(sum).put('\n');
  checksum_ = {};
}

bool LineWriter::finish() {
  if (size_) file_.write({block_, size_});
  return file_.close();
}

void LineReader::open(const char* path) {
  const bool isOpen = file_.open(path);
  hasFailed_ = !isOpen && (!filesystemIsReady() || fileKind(path) != FileKind::None);
  size_ = isOpen ? file_.size() : 0;
  blockSize_ = damagedLines_ = 0;
}

char LineReader::at(uint32_t offset) {
  if (offset - blockStart_ >= blockSize_ && !hasFailed_) {
    // Centred, since a line is first searched backwards and then read forwards.
    blockStart_ = offset > sizeof block_ / 2 ? offset - uint32_t{sizeof block_ / 2} : 0;
    blockSize_ = static_cast<uint32_t>(file_.read(blockStart_, block_, sizeof block_));
    hasFailed_ = offset - blockStart_ >= blockSize_;
  }
  return hasFailed_ ? '\0' : block_[offset - blockStart_];
}

bool LineReader::hasItsChecksum(const Line& line) {
  Crc32 checksum;
  for (uint32_t offset = line.start; offset < line.textEnd; offset++) checksum.put(at(offset));
  char trailer[LineWriter::kTrailerSize];
  BufferWriter(trailer).put(' ').hex(checksum.value());
  for (uint32_t i = 0; trailer[i]; i++) {
    if (at(line.textEnd + i) != trailer[i]) return false;
  }
  return true;
}

bool LineReader::findLast(uint32_t least, uint32_t most, Line& line) {
  uint32_t end = most < size_ ? most : size_;
  while (end > least && !hasFailed_ && at(end - 1) != '\n') end--;
  while (end > least && !hasFailed_) {
    uint32_t start = end - 1;
    while (start && !hasFailed_ && at(start - 1) != '\n') start--;
    if (end - start > LineWriter::kTrailerSize) {
      line = {start, end - LineWriter::kTrailerSize};
      if (hasItsChecksum(line)) return !hasFailed_;
      if (at(end - 2) != LineWriter::kTornMark) damagedLines_++;
    }
    end = start;
  }
  return false;
}

}  // namespace espalier::core
