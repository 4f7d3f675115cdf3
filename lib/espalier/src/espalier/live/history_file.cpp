#include "history_file.h"

#include "../clock.h"
#include "../json/number_reader.h"
#include "../storage/checked_lines.h"
#include "../storage/data_files.h"
#include "../storage/reset.h"
#include "saved_history.h"

namespace espalier::core::live {
namespace {

using Phase = SavedHistory::Phase;

constexpr uint32_t kSamplesPerLine = 32;
/// Lets a small file grow to a block before it is written anew.
constexpr uint32_t kSlack = 3000;
constexpr int kLoadAttempts = 3;
constexpr char kInUse = 'h';
constexpr char kNew = 'n';

bool isLoaded = false;
bool needsRewrite = false;
uint32_t fileSize = 0;
uint32_t sizeLimit = 0;

template <typename Visit>
void forEachSaved(Visit visit) {
  for (size_t i = 0; i < schema.historyCount; i++) {
    if (History& history = schema.histories[i]; history.saved) visit(history, *history.saved);
  }
}

/// Stands in for a LineWriter, to learn how much that would write.
struct LineCounter final : ByteCounter {
  void endLine() { count += LineWriter::kTrailerSize; }
};

/// Writes the samples that the file lacks, or with `all` every one.
template <typename Lines>
void writeLines(Lines& out, bool all) {
  forEachSaved([&](const History& history, const SavedHistory& saved) {
    const bool isEmpty = history.taken == 0 && saved.phase != Phase::Dated && saved.phase != Phase::Restored;
    if (isEmpty || !(all || saved.isUnsaved)) return;
    uint32_t next = all || saved.stored < history.oldest() ? history.oldest() : saved.stored;
    do {
      const uint32_t end = history.taken - next > kSamplesPerLine ? next + kSamplesPerLine : history.taken;
      const uint32_t later = history.taken - end;
      writePath(out, *history.field, history.offset, kLiveId);
      out.put(' ').integer(history.intervalMs / 1000).put(' ').integer(saved.interval - later);
      out.put(' ').integer(saved.undated > later ? saved.undated - later : 0).put(' ').integer(next);
      while (next != end) out.put(' ').number(history.sample(next++));
      out.endLine();
    } while (next != history.taken);
  });
}

uint32_t sizeOfLines(bool all) {
  LineCounter counter;
  writeLines(counter, all);
  return static_cast<uint32_t>(counter.count);
}

bool writeFile(char suffix, bool all) {
  LineWriter out(DataPath(0, suffix), all ? FileWriter::Mode::Replace : FileWriter::Mode::Append);
  writeLines(out, all);
  return out.finish();
}

bool append() {
  const uint32_t added = sizeOfLines(false);
  if (!hasRoomToGrow(fileSize, added) || !writeFile(kInUse, false)) return false;
  fileSize += added;
  return true;
}

bool rewrite() {
  const uint32_t size = sizeOfLines(true);
  const DataPath temporary(0, kNew);
  removeFile(temporary);
  if (!hasRoomToGrow(0, size) || !writeFile(kNew, true) || !renameFile(temporary, DataPath(0, kInUse))) {
    removeFile(temporary);
    return false;
  }
  fileSize = size;
  sizeLimit = 2 * size + kSlack;
  return true;
}

/// False after a failed write, and after an image has replaced the filesystem.
bool isAsWritten() {
  FileReader file;
  return (file.open(DataPath(0, kInUse)) ? file.size() : 0) == fileSize;
}

/// The words of a line.
class Words {
 public:
  Words(LineReader& reader, const LineReader::Line& line) : reader_(reader), at_(line.start), end_(line.textEnd) {}

  bool atEnd() const { return at_ >= end_; }

  /// A word that is too long is cut, and so matches no path.
  std::string_view next() {
    size_t size = 0;
    for (char c; !atEnd() && (c = reader_.at(at_++)) != ' ';) {
      if (size < sizeof word_) word_[size++] = c;
    }
    return {word_, size};
  }

  bool nextInteger(int64_t least, int64_t most, int64_t& value) {
    double number = 0;
    if (!readNumber(next(), number) || number < static_cast<double>(least) || number > static_cast<double>(most))
      return false;
    value = static_cast<int64_t>(number);
    return true;
  }

  float nextSample() {
    double number = 0;
    // The shortest digits of the largest float are a little more than it.
    if (!readNumber(next(), number) || __builtin_fabs(number) > 3.4028235e38) return History::kGap;
    return static_cast<float>(number);
  }

 private:
  LineReader& reader_;
  uint32_t at_;
  uint32_t end_;
  char word_[kMaxPath + 1];
};

History* historyAt(std::string_view path) {
  const ValueRef value = persist::savedStateAt(path);
  History* found = nullptr;
  forEachSaved([&](History& history, SavedHistory&) {
    if (history.field == value.field && history.offset == value.offset) found = &history;
  });
  return found;
}

// Lines come newest first. The first of a history tells where that stands, and the others only fill in older samples.
// Meanwhile `stored` is the oldest sample that has been read.
void readLine(Words words) {
  constexpr int64_t kMostIntervals = int64_t{1} << 52;
  History* history = historyAt(words.next());
  int64_t seconds = 0, interval = 0, undated = 0, first = 0;
  if (!history || !words.nextInteger(1, 86400, seconds) || seconds * 1000 != history->intervalMs ||
      !words.nextInteger(-kMostIntervals, kMostIntervals, interval) || !words.nextInteger(0, UINT16_MAX, undated) ||
      !words.nextInteger(0, INT32_MAX, first))
    return;
  float samples[kSamplesPerLine];
  uint32_t count = 0;
  while (!words.atEnd() && count < kSamplesPerLine) samples[count++] = words.nextSample();

  SavedHistory& saved = *history->saved;
  const auto start = static_cast<uint32_t>(first);
  if (saved.phase == Phase::New) {
    saved.phase = Phase::Restored;
    saved.interval = interval;
    saved.undated = static_cast<uint16_t>(undated < history->capacity ? undated : history->capacity);
    saved.stored = history->taken = start + count;
    for (uint32_t i = 0; i < history->capacity; i++) history->samples[i] = History::kGap;
  }
  for (uint32_t i = 0; i < count; i++) {
    if (start + i < saved.stored && start + i >= history->oldest()) history->sample(start + i) = samples[i];
  }
  if (start < saved.stored) saved.stored = start;
}

/// False when a read has failed.
bool readFile(bool& isDamaged) {
  forEachSaved([](History& history, SavedHistory& saved) {
    history.followItem();
    saved.phase = Phase::New;
    history.taken = saved.undated = 0;
  });
  LineReader reader;
  reader.open(DataPath(0, kInUse));
  LineReader::Line line{reader.size(), 0};
  while (reader.findLast(0, line.start, line)) readLine({reader, line});
  fileSize = reader.size();
  isDamaged = reader.damagedLines() || reader.hasFailed();
  needsRewrite = reader.endsTorn() || isDamaged;
  return !reader.hasFailed();
}

}  // namespace

void loadHistories() {
  bool isDamaged = false;
  for (int attempt = 1; !readFile(isDamaged) && attempt < kLoadAttempts; attempt++) {
  }
  forEachSaved([&](History& history, SavedHistory& saved) {
    saved.stored = history.taken;
    history.takenAt = nowMs();
    // The saved value ends the interval in which the device went off, unless it may be from another one.
    const bool isOfThatInterval = !isDamaged && saved.saveSeconds <= history.intervalMs / 1000;
    saved.latest = isOfThatInterval ? history.read(schema.publishedState) : History::kGap;
  });
  sizeLimit = 2 * sizeOfLines(true) + kSlack;
  isLoaded = true;
}

bool saveHistories(persist::Tick tick) {
  if (!isLoaded || reset::isUnderWay()) return true;
  bool isDue = false;
  forEachSaved([&](History&, SavedHistory& saved) {
    isDue = isDue || ((saved.isUnsaved || saved.isDropped) && tick.completes(saved.saveSeconds));
    needsRewrite = needsRewrite || saved.isDropped;
  });
  if (!isDue && !(tick.isAll() && !isAsWritten())) return true;
  needsRewrite = needsRewrite || fileSize > sizeLimit || !isAsWritten();
  const bool isSaved = needsRewrite ? rewrite() : append();
  // What a failed append has left is not known.
  needsRewrite = !isSaved;
  persist::noteHistories(isSaved);
  if (!isSaved) return false;
  forEachSaved([](History& history, SavedHistory& saved) {
    saved.stored = history.taken;
    saved.isUnsaved = saved.isDropped = false;
  });
  return true;
}

}  // namespace espalier::core::live
