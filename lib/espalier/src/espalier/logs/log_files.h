#pragma once

#include "../storage/checked_lines.h"
#include "log.h"

// A log is two files that take turns, and a third that tells up to which entry it has been cleared. When one file has
// `keep` entries, the other starts anew. docs/logs.md has the format. All of this runs under the data lock.
namespace espalier::core::logs {

/// A line that holds an entry.
struct StoredEntry {
  uint32_t seq;
  int64_t time;  // 0 when it was not known
  uint32_t start;
  uint32_t jsonStart;
  uint32_t jsonEnd;
};

/// Reads the files anew, since an image may have replaced them, and brings the log's numbers up to date.
Log::Status load(Log& log);
/// Writes the entries that wait. Those that have been read back wait no more.
Log::Status store(Log& log);
/// One write decides: a power cut leaves all entries or none.
Log::Status erase(Log& log);

/// Where a search has ended. It only saves time, so it may be out of date.
struct Bookmark {
  uint32_t offset = 0;
  uint8_t file = 0;
};

/// Finds entries by their numbers. It keeps a file open.
class EntryFinder {
 public:
  explicit EntryFinder(const Log& log) : log_(log) {}

  /// The newest entry below `before`. Its JSON is then in `lines()`.
  bool find(uint32_t before, Bookmark& bookmark, StoredEntry& entry);
  LineReader& lines() { return lines_; }
  bool hasFailed() const { return hasFailed_ || lines_.hasFailed(); }

 private:
  void open(uint8_t file);
  bool search(uint32_t before, StoredEntry& entry);

  const Log& log_;
  LineReader lines_;
  uint8_t file_ = UINT8_MAX;
  bool hasFailed_ = false;
};

}  // namespace espalier::core::logs
