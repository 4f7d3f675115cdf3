#include "log_files.h"

#include <algorithm>
#include <utility>

#include "../storage/data_files.h"
#include "entry.h"

namespace espalier::core::logs {
namespace {

using Status = Log::Status;

constexpr uint8_t kClearedFile = 2;
/// A line with a higher number is damage. This leaves room to count on.
constexpr int64_t kHighestSeq = 4000000000;

DataPath pathOf(const Log& log, uint8_t file) { return {log.key, static_cast<char>('a' + file)}; }

/// Reads digits and the space after them.
bool readCount(LineReader& lines, uint32_t& offset, uint32_t end, int64_t& count) {
  constexpr uint32_t kMostDigits = 15;
  const uint32_t start = offset;
  for (count = 0; offset < end && offset - start < kMostDigits && isDecimal(lines.at(offset)); offset++)
    count = count * 10 + (lines.at(offset) - '0');
  return offset > start && lines.at(offset++) == ' ';
}

/// The last entry whose line ends above `least` and at most at `most`.
bool findLastEntry(LineReader& lines, uint32_t least, uint32_t most, StoredEntry& entry) {
  for (LineReader::Line line; lines.findLast(least, most, line); most = line.start) {
    int64_t seq = 0;
    entry = {0, 0, line.start, line.start, line.textEnd};
    if (!readCount(lines, entry.jsonStart, line.textEnd, seq) || seq > kHighestSeq) continue;
    entry.seq = static_cast<uint32_t>(seq);
    if (readCount(lines, entry.jsonStart, line.textEnd, entry.time)) return true;
  }
  return false;
}

/// How a file ends.
struct Tail {
  uint32_t seq;
  uint32_t damagedLines;  // after that entry
  uint32_t size;
  bool isTorn;
};

/// The lines from `offset` on that were once written whole. Damage may have hit a line feed, or the end of the JSON.
uint32_t countDamagedLines(LineReader& lines, uint32_t offset) {
  uint32_t jsonEnds = 0;
  for (char previous = 0; offset < lines.size(); offset++) {
    const char c = lines.at(offset);
    jsonEnds += c == ' ' && previous == '}' && lines.size() - offset >= LineWriter::kTrailerSize;
    previous = c;
  }
  return std::max(lines.damagedLines(), jsonEnds);
}

bool readTail(const Log& log, uint8_t file, Tail& tail) {
  LineReader lines;
  lines.open(pathOf(log, file));
  StoredEntry last;
  const bool hasEntry = findLastEntry(lines, 0, lines.size(), last);
  const uint32_t damaged = countDamagedLines(lines, hasEntry ? last.jsonEnd + LineWriter::kTrailerSize : 0);
  tail = {hasEntry ? last.seq : 0, damaged, lines.size(), lines.endsTorn()};
  return !lines.hasFailed();
}

void confirm(Log& log, uint32_t newestOnFlash) {
  const uint32_t found = newestOnFlash < log.unconfirmedFrom ? 0 : newestOnFlash - log.unconfirmedFrom + 1;
  const auto stored = static_cast<uint8_t>(std::min<uint32_t>(found, log.unconfirmed));
  log.unconfirmed = 0;
  log.waiting = static_cast<uint8_t>(log.waiting - stored);
  memmove(log.slot(0), log.slot(stored), log.waiting * log.entry->size());
  memmove(log.times, log.times + stored, log.waiting * sizeof *log.times);
}

Status survey(Log& log, Tail (&tails)[3]) {
  if (!filesystemIsReady()) return Status::Missing;
  for (uint8_t file = 0; file <= kClearedFile; file++) {
    if (!readTail(log, file, tails[file])) return Status::Failing;
  }
  log.cleared = std::max(log.cleared, tails[kClearedFile].seq);
  const bool isSecondNewer = tails[1].seq > tails[0].seq;
  const Tail& newer = tails[isSecondNewer];
  const Tail& older = tails[!isSecondNewer];
  confirm(log, newer.seq);
  log.newest = std::max(log.newest, std::max(newer.seq, log.cleared));
  if (!std::exchange(log.isLoaded, true)) {
    // A damaged line at the end had a number, which someone may have seen. A file of nothing else may have just begun.
    log.newest += newer.damagedLines + (older.seq ? 0 : std::min<uint32_t>(older.damagedLines, Log::kMostWaiting));
    log.newestAtStart = log.newest;
  }
  for (uint8_t file = 0; file < kClearedFile; file++) {
    // One without a good line would count at every start, so it goes once a newer number is on flash.
    const bool isSpent = tails[file].seq ? tails[file].seq <= log.cleared : tails[!file].seq == log.newest;
    if (tails[file].size && isSpent && removeFile(pathOf(log, file))) tails[file] = {};
  }
  return Status::Ok;
}

void writeHead(Writer& out, uint32_t seq, int64_t time) { out.integer(seq).put(' ').integer(time).put(' '); }

void writeWaiting(Writer& out, const Log& log, size_t index) {
  writeHead(out, log.newest + 1 + static_cast<uint32_t>(index), log.times[index]);
  writeForStore(out, *log.entry, log.slot(index));
}

uint32_t measureWaiting(const Log& log, uint8_t count) {
  ByteCounter counter;
  for (size_t i = 0; i < count; i++) writeWaiting(counter, log, i);
  return static_cast<uint32_t>(counter.count) + count * LineWriter::kTrailerSize;
}

// Not inline, so that the reader and the writer are not on the stack together.
__attribute__((noinline)) Status writeSome(Log& log, Tail (&tails)[3]) {
  uint8_t file = tails[1].seq > tails[0].seq;
  uint32_t held = log.newest - std::max(log.cleared, tails[!file].seq);
  if (held >= log.keep) {
    file = !file;
    if (fileKind(pathOf(log, file)) != FileKind::None && !removeFile(pathOf(log, file))) return Status::Failing;
    tails[file] = {};
    held = 0;
  }
  const auto count = static_cast<uint8_t>(std::min<uint32_t>(log.keep - held, log.waiting));
  if (!hasRoomToGrow(tails[file].size, measureWaiting(log, count))) return Status::Full;

  LineWriter out(pathOf(log, file), FileWriter::Mode::Append);
  if (tails[file].isTorn) out.endTornLine();
  for (size_t i = 0; i < count; i++) {
    writeWaiting(out, log, i);
    out.endLine();
  }
  log.unconfirmedFrom = log.newest + 1;
  log.unconfirmed = count;
  return out.finish() ? Status::Ok : Status::Failing;
}

__attribute__((noinline)) void writeCleared(const Log& log) {
  LineWriter out(pathOf(log, kClearedFile), FileWriter::Mode::Replace);
  writeHead(out, log.newest, 0);
  out.put('{').put('}');
  out.endLine();
  out.finish();
}

}  // namespace

Status load(Log& log) {
  Tail tails[3];
  return survey(log, tails);
}

Status store(Log& log) {
  Tail tails[3];
  Status status = survey(log, tails);
  while (status == Status::Ok && log.waiting) {
    const uint8_t before = log.waiting;
    const Status written = writeSome(log, tails);
    status = survey(log, tails);
    if (written != Status::Ok) return written;
    if (log.waiting == before) return Status::Failing;
  }
  return status;
}

Status erase(Log& log) {
  if (const Status status = load(log); status != Status::Ok) return status;
  if (log.newest != log.cleared) {
    writeCleared(log);
    if (load(log) != Status::Ok || log.newest != log.cleared) return Status::Failing;
  }
  // Files without one good line are still there.
  for (uint8_t file = 0; file < kClearedFile; file++) removeFile(pathOf(log, file));
  log.waiting = 0;
  return Status::Ok;
}

void EntryFinder::open(uint8_t file) {
  hasFailed_ = hasFailed();
  if (std::exchange(file_, file) != file) lines_.open(pathOf(log_, file));
}

// The numbers in a file rise, so it is a binary search.
bool EntryFinder::search(uint32_t before, StoredEntry& entry) {
  bool isFound = false;
  for (uint32_t low = 0, high = lines_.size(), probe = high; low < high; probe = high - (high - low) / 2) {
    StoredEntry candidate;
    const bool exists = findLastEntry(lines_, low, probe, candidate);
    if (exists && candidate.seq >= before) {
      high = candidate.start;
      continue;
    }
    low = probe;
    if (exists) entry = candidate;
    isFound = isFound || exists;
  }
  return isFound;
}

bool EntryFinder::find(uint32_t before, Bookmark& bookmark, StoredEntry& entry) {
  open(bookmark.file);
  bool isFound = findLastEntry(lines_, 0, bookmark.offset, entry) && entry.seq == before - 1;
  if (!isFound) isFound = search(before, entry);
  if (!isFound || entry.seq != before - 1) {
    open(!bookmark.file);
    if (StoredEntry other; search(before, other) && (!isFound || other.seq > entry.seq)) {
      entry = other;
      isFound = true;
    } else if (isFound) {
      open(bookmark.file);
    }
  }
  if (isFound) bookmark = {entry.start, file_};
  return isFound && !hasFailed();
}

}  // namespace espalier::core::logs
