#pragma once

#include "../files.h"
#include "../text/writer.h"

// A file that grows by lines, each of which ends with a space and its own CRC-32. So a power cut or a damaged byte
// costs only the lines that it touches. docs/logs.md has the format.
namespace espalier::core {

class LineWriter final : public Writer {
 public:
  /// What `endLine` adds.
  static constexpr uint32_t kTrailerSize = 10;
  /// Ends a line that a power cut has torn. Without it, one that lacked only its line feed would become whole.
  static constexpr char kTornMark = '~';

  LineWriter(const char* path, FileWriter::Mode mode) { file_.open(path, mode); }

  /// Comes first when the file does not end with a line feed.
  void endTornLine();
  void endLine();
  /// Returns whether all is on flash.
  bool finish();

 private:
  void accept(char c) override;

  FileWriter file_;
  Crc32 checksum_;
  uint8_t size_ = 0;
  char block_[64];
};

/// Finds lines from the end of a file towards its start.
class LineReader {
 public:
  /// Offsets in the file. The text lacks the checksum.
  struct Line {
    uint32_t start;
    uint32_t textEnd;

    uint32_t end() const { return textEnd + LineWriter::kTrailerSize; }
  };

  /// A file that is not there is an empty one.
  void open(const char* path);
  uint32_t size() const { return size_; }
  /// Whether opening or a read has failed since `open`. Then what was not found may be there.
  bool hasFailed() const { return hasFailed_; }
  bool endsTorn() { return size_ && at(size_ - 1) != '\n'; }

  /// Finds the last good line whose `end` is above `least` and at most `most`.
  bool findLast(uint32_t least, uint32_t most, Line& line);
  /// The lines that `findLast` has passed over since `open`, which were once written whole.
  uint32_t damagedLines() const { return damagedLines_; }

  char at(uint32_t offset);

 private:
  bool hasItsChecksum(const Line& line);

  FileReader file_;
  uint32_t size_ = 0;
  uint32_t blockStart_ = 0;
  uint32_t blockSize_ = 0;
  uint32_t damagedLines_ = 0;
  bool hasFailed_ = false;
  char block_[128];
};

}  // namespace espalier::core
