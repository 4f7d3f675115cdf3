#include "store.h"

#include <atomic>

#include "../json/reader.h"
#include "reset.h"

namespace espalier::core::store {
namespace {

// Slots 0 and 1 are the mirror. A damaged record moves two slots up.
constexpr uint8_t kAside = 2;

uint32_t currentGeneration = 0;
uint8_t currentSlot = 0;
bool hasRecord = false;
// /api/info reads these two while a save goes on.
std::atomic<Health> currentHealth{Health::Ok};
std::atomic<bool> damagedCopy{false};

/// The state of the mirror, read anew for each operation: flash can fail at any time.
class Mirror {
 public:
  Mirror() : slots_{inspect(0), inspect(1)}, newest_(slots_[1].generation >= slots_[0].generation && whole(1)) {}
  Mirror(const Mirror&) = delete;
  Mirror& operator=(const Mirror&) = delete;
  ~Mirror() { port::slots().release(); }

  uint8_t newest() const { return newest_; }
  /// The slot to write first. Without a record it is slot 0, which ports make the sturdier for writing.
  uint8_t spare() const { return whole(newest_) ? 1 - newest_ : 0; }
  bool whole(uint8_t slot) const { return slots_[slot].condition == SlotState::Whole; }
  uint32_t generation(uint8_t slot) const { return slots_[slot].generation; }

  /// Puts damaged records aside. Returns false when one of them is all there is, and could not be kept.
  bool keepDamaged() const {
    bool kept = true;
    for (uint8_t slot = 0; slot < kAside; slot++) {
      if (slots_[slot].condition != SlotState::Damaged) continue;
      currentHealth = whole(newest_) ? Health::Recovered : Health::Lost;
      const bool copied = copySlot(slot, static_cast<uint8_t>(slot + kAside));
      damagedCopy = damagedCopy || copied;
      kept = kept && copied;
    }
    return kept || whole(newest_);
  }

 private:
  SlotState slots_[2];
  uint8_t newest_;
};

template <typename WriteEntries>
Outcome writeRecord(const Mirror& mirror, WriteEntries writeEntries) {
  const uint8_t first = mirror.spare();
  const uint32_t stored = mirror.generation(mirror.newest());
  const uint32_t next = (stored > currentGeneration ? stored : currentGeneration) + 1;
  bool written;
  bool tooLarge;
  {
    SlotWriter out(first);
    out.beginRecord(next);
    if (writeEntries(out)) out.endRecord();
    written = out.finish();
    tooLarge = out.isTooLarge();
  }
  if (!written || inspect(first).generation != next) {
    // The record may be whole though the write was reported to have failed. It must not win at the next start.
    port::slots().erase(first);
    if (mirror.whole(mirror.newest()) && !copySlot(mirror.newest(), first)) port::slots().erase(first);
    return tooLarge ? Outcome::TooLarge : Outcome::Failed;
  }
  currentGeneration = next;
  currentSlot = first;
  hasRecord = true;
  // The save stands even when the mirror fails; the next start or save tries again.
  const auto second = static_cast<uint8_t>(1 - first);
  if (!copySlot(first, second)) port::slots().erase(second);
  return Outcome::Stored;
}

/// Finds out whether a batch replaces or drops one stored entry.
class Search final : public Batch {
 public:
  Search(std::string_view stored, bool wantsAll) : Batch(wantsAll), stored_(stored) {}
  bool found = false;

 private:
  Writer* take(Change change) override {
    const std::string_view path = path_.view();
    const bool isBelow =
        stored_.size() > path.size() && stored_[path.size()] == '/' && stored_.substr(0, path.size()) == path;
    found = found || stored_ == path || (change == Change::Drop && isBelow);
    return nullptr;
  }

  std::string_view stored_;
};

class Lines final : public Batch {
 public:
  Lines(Writer& out, bool wantsAll) : Batch(wantsAll), out_(out) {}
  void endLine() {
    if (inLine_) out_.put('\n');
  }

 private:
  Writer* take(Change change) override {
    if (change == Change::Drop) return nullptr;
    endLine();
    inLine_ = true;
    out_.text(path_.view());
    return change == Change::Put ? &out_.put(' ') : nullptr;
  }

  Writer& out_;
  bool inLine_ = false;
};

size_t readPath(SlotReader& slot, char (&path)[kMaxPath + 1]) {
  size_t size = 0;
  while (size < sizeof path && slot.peek() > ' ') path[size++] = static_cast<char>(slot.next());
  return size;
}

bool copyUnchanged(uint8_t from, Writer& out, Changes changes, bool stale) {
  SlotReader slot(from);
  slot.finishLine();
  for (char text[kMaxPath + 1]; slot.atEntry();) {
    const std::string_view path(text, readPath(slot, text));
    Search search(path, stale);
    changes.writeTo(search);
    slot.finishLine(search.found ? nullptr : &out.text(path));
  }
  return slot.endsWhole();
}

}  // namespace

Reader::Reader() : slot_(currentSlot) {}
Reader::~Reader() { port::slots().release(); }

bool Reader::next() {
  slot_.finishLine();
  if (!hasRecord || !slot_.atEntry()) return false;
  size_ = readPath(slot_, path_);
  return true;
}

bool Reader::hasValue() { return slot_.peek() != '\n'; }

bool Reader::readValue(EventSink& sink) {
  JsonReader json;
  while (slot_.peek() != '\n' && json.push(static_cast<char>(slot_.next()), sink)) {
  }
  return json.finish(sink);
}

void open() {
  const Mirror mirror;
  mirror.keepDamaged();
  currentGeneration = mirror.generation(mirror.newest());
  currentSlot = mirror.newest();
  hasRecord = mirror.whole(currentSlot);
  if (hasRecord) {
    if (mirror.generation(mirror.spare()) != currentGeneration && !copySlot(mirror.newest(), mirror.spare())) {
      port::slots().erase(mirror.spare());
    }
  }
  damagedCopy = inspect(kAside).condition != SlotState::Empty || inspect(kAside + 1).condition != SlotState::Empty;
}

Outcome commit(Changes changes) {
  if (reset::isUnderWay()) return Outcome::Failed;
  const Mirror mirror;
  if (!mirror.keepDamaged()) return Outcome::Failed;
  // When the record in force has gone bad since it was loaded, the settings in RAM are the only good copy.
  const bool stale = mirror.generation(mirror.newest()) < currentGeneration;
  return writeRecord(mirror, [&](Writer& out) {
    const bool whole = !mirror.whole(mirror.newest()) || copyUnchanged(mirror.newest(), out, changes, stale);
    Lines lines(out, stale);
    changes.writeTo(lines);
    lines.endLine();
    return whole;
  });
}

bool clear(Changes changes) {
  const Mirror mirror;
  // These go first: they hold secrets too, and they may be what fills the flash.
  if (!port::slots().erase(kAside) || !port::slots().erase(kAside + 1)) return false;
  damagedCopy = false;
  const auto write = [&](Writer& out) {
    Lines lines(out, false);
    changes.writeTo(lines);
    lines.endLine();
    return true;
  };
  if (writeRecord(mirror, write) != Outcome::Stored) return false;
  currentHealth = Health::Ok;
  return true;
}

uint32_t generation() { return currentGeneration; }
Health health() { return currentHealth; }
bool hasDamagedCopy() { return damagedCopy; }

}  // namespace espalier::core::store
