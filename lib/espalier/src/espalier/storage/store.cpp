#include "store.h"

#include <algorithm>
#include <atomic>

#include "../json/reader.h"
#include "draft.h"
#include "mirror.h"
#include "reset.h"

namespace espalier::core::store {
namespace {

/// A record of format 1 is kept for this long after a start, and by a device that sleeps sooner for this many commits.
constexpr uint64_t kFormat1Ms = 600000;
constexpr uint32_t kFormat1Commits = 100;

/// The copy that is read.
Copy source;
uint32_t currentGeneration = 0;
size_t lastExcess = 0;
/// The generation of a record of format 1 that is still to be erased, and when that is next tried.
uint32_t format1Generation = 0;
uint32_t tidyAtSecond = 0;
bool hasFormat1 = false;
// /api/info reads these while a save goes on.
std::atomic<Health> currentHealth{Health::Ok};
std::atomic<bool> damagedCopy{false};
std::atomic<uint32_t> usedBytes{0};
std::atomic<uint32_t> capacityBytes{0};

/// It changes with what others keep on the same flash.
size_t noteCapacity() { return capacityBytes = static_cast<uint32_t>(port::slots().capacity()); }

/// One use of the slots. It finds the source anew.
class Session {
 public:
  Session() : mirror_(Slots::kRecord), old_(Slots::kFormat1) { chooseSource(); }
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session() { port::slots().release(); }

  /// Whether the record in force has gone bad since it was loaded, which leaves RAM with the only good copy.
  static bool isStale() { return source.generation < currentGeneration; }

  /// Returns false when something damaged is all there is, and could not be kept.
  bool repair() {
    const bool needsOld = !mirror_.newest().isUsable || source.isText();
    if (mirror_.isDamaged() || (needsOld && old_.isDamaged())) {
      currentHealth = source.isUsable ? Health::Recovered : Health::Lost;
      const int failures = (needsOld ? old_.putDamagedAside() : 0) + mirror_.putDamagedAside();
      noteAside();
      if (failures && !source.isUsable) return false;
    }
    (source.isText() ? old_ : mirror_).repair();
    chooseSource();
    return true;
  }

  /// Stores a draft of the source.
  bool write(Draft& draft) {
    const uint32_t next = std::max(std::max(source.generation, currentGeneration), mirror_.newest().generation) + 1;
    // Where the source is the only copy, it is not the one to be written first.
    const int first = mirror_[0].slot == source.slot && source.isUsable;
    const bool isNext = next == source.generation + 1;
    bool written = isNext && mirror_.isInStep() && draft.suitsRecent() && writeRecent(draft, first, next);
    written = written || (draft.isWhole() && keepOneFormat1() && writeRecord(draft, first, next));
    if (written) {
      // The commit stands even when the mirror fails; the next start or commit tries again.
      mirror_.restore(1 - first);
    } else {
      // The copy may be whole though the write was reported to have failed. It must not win at the next start,
      // unless it cannot be erased: then it stands.
      written = !mirror_.restore(first) && (holds(first, next) || (isNext && writeInPlace(draft, 1 - first, next)));
    }
    if (written) {
      currentGeneration = next;
      noteRoom(draft);
    }
    chooseSource();
    return written;
  }

  /// Stores the source as it is, in a new record.
  bool rewrite() {
    Draft draft(source, nullptr, false);
    return source.isUsable && !isStale() && draft.isWhole() && write(draft);
  }

  bool eraseFormat1() {
    if (!old_.erase(1) || !old_.erase(0)) return false;
    hasFormat1 = false;
    return true;
  }

  /// The same, when the source is a later record and no firmware will come back for this one.
  bool retireFormat1() {
    return hasFormat1 && source.isUsable && !source.isText() && !port::slots().mayRollBack() && eraseFormat1();
  }

  static void noteAside() { damagedCopy = !isEmptySlot(Slots::kAside) || !isEmptySlot(Slots::kAside + 1); }

  static void noteRoom(const Draft& draft) {
    usedBytes = static_cast<uint32_t>(draft.roomTaken());
    noteCapacity();
  }

 private:
  // A record of format 1 that is not the one which was taken over has been written after a rollback.
  void chooseSource() {
    const Copy& newest = mirror_.newest();
    const Copy& old = old_.newest();
    source = old.isUsable && (!newest.isUsable || newest.origin != old.checksum) ? old : newest;
    hasFormat1 = old.isUsable || old_.isDamaged();
    format1Generation = old.generation;
    words::adopt(source.slot, source.isUsable && !source.isText() ? &source.usedWords : nullptr);
  }

  /// Makes room for the new record. The first slot stays, since a port may need the second for it.
  bool keepOneFormat1() {
    if (!source.isUsable || !source.isText()) return true;
    if (!old_[0].isSameAs(source) && !old_.restore(0)) return false;
    source = old_[0];
    return old_.erase(1);
  }

  bool writeRecent(Draft& draft, int index, uint32_t generation) {
    return draft.writeRecent(mirror_[index].recentSlot()) && holds(index, generation);
  }

  bool writeRecord(Draft& draft, int index, uint32_t generation) {
    const uint32_t origin = old_.newest().isUsable ? old_.newest().checksum : source.origin;
    return mirror_.erase(index) && draft.writeRecord(mirror_[index].slot, generation, origin) &&
           holds(index, generation);
  }

  /// For when there is no place for a second copy, as while the filesystem is away.
  bool writeInPlace(Draft& draft, int index, uint32_t generation) {
    return draft.isWhole() && draft.fitsRecent() && port::slots().isAtomic(source.recentSlot()) &&
           writeRecent(draft, index, generation);
  }

  bool holds(int index, uint32_t generation) {
    const Copy& copy = mirror_.inspect(index);
    return copy.generation == generation && !copy.isDamaged;
  }

  Mirror mirror_;
  Mirror old_;
};

// A store that is over its capacity takes whatever makes that no worse.
Outcome judge(const Draft& draft) {
  if (!draft.isWhole()) return Outcome::Failed;
  const size_t capacity = noteCapacity();
  if (draft.roomTaken() <= capacity) return Outcome::Stored;
  const Draft before(source, nullptr, false);
  const auto past = [capacity](size_t size, size_t sizeBefore) {
    const size_t limit = sizeBefore > capacity ? sizeBefore : capacity;
    return size > limit ? size - limit : 0;
  };
  lastExcess = past(draft.roomTaken(), before.roomTaken());
  if (!lastExcess) lastExcess = past(draft.recordSize(), before.recordSize());
  return !before.isWhole() ? Outcome::Failed : lastExcess ? Outcome::TooLarge : Outcome::Stored;
}

Outcome commitIn(Session& session, const Changes& changes) {
  Draft draft(source, &changes, Session::isStale());
  const Outcome outcome = judge(draft);
  return outcome != Outcome::Stored || session.write(draft) ? outcome : Outcome::Failed;
}

/// Hands the JSON value that is written to it to a sink. What follows a whole value is passed over, as packing does.
class EventWriter final : public Writer, EventSink {
 public:
  explicit EventWriter(EventSink& sink) : sink_(sink) {}
  bool finish() { return json_.finish(*this) || isDone_; }

 private:
  void accept(char c) override { json_.push(c, *this); }
  bool accept(const Event& event) override {
    if (!sink_.accept(event)) return false;
    depth_ += nestingOf(event.token);
    isDone_ = depth_ == 0;
    return true;
  }

  EventSink& sink_;
  JsonReader json_;
  int depth_ = 0;
  bool isDone_ = false;
};

}  // namespace

Reader::Reader() : entries_(source, nullptr, false) {}
Reader::~Reader() { port::slots().release(); }

bool Reader::next() {
  while (entries_.next()) {
    if (!entries_.entry().isDrop()) return true;
  }
  return false;
}

bool Reader::readValue(EventSink& sink) {
  EventWriter json(sink);
  entries_.entry().writeValue(json);
  return json.finish();
}

void open() {
  Session session;
  session.repair();
  currentGeneration = source.generation;
  Session::noteAside();
  Session::noteRoom(Draft(source, nullptr, false));
}

Outcome commit(Changes changes) {
  if (reset::isUnderWay()) return Outcome::Failed;
  Session session;
  if (!session.repair()) return Outcome::Failed;
  Outcome outcome = commitIn(session, changes);
  // The record of format 1 may be what fills the flash. Until its entries are in a new one, it has to stay.
  if (outcome == Outcome::Failed && hasFormat1 && source.isUsable && (!source.isText() || session.rewrite())) {
    session.retireFormat1();
    outcome = commitIn(session, changes);
  }
  if (currentGeneration - format1Generation > kFormat1Commits) session.retireFormat1();
  return outcome;
}

Outcome check(Changes changes) {
  // Most would fit even if they replaced nothing, which is known without reading the flash through.
  const bool fits = usedBytes + Draft(Copy(), &changes, false).recordSize() <= noteCapacity();
  port::slots().release();
  if (fits) return Outcome::Stored;
  const Session session;
  return judge(Draft(source, &changes, Session::isStale()));
}

bool clear(Changes changes) {
  // These go first: they hold secrets too, and they may be what fills the flash.
  if (!port::slots().erase(Slots::kAside) || !port::slots().erase(Slots::kAside + 1)) return false;
  damagedCopy = false;
  Session session;
  const Copy nothing;
  words::adopt(0, nullptr);
  Draft draft(nothing, &changes, false);
  if (!session.write(draft)) return false;
  currentHealth = Health::Ok;
  session.eraseFormat1();
  return true;
}

void tidy() {
  if (!hasFormat1) return;
  const uint64_t now = uptimeMs();
  if (now < kFormat1Ms || now / 1000 < tidyAtSecond) return;
  tidyAtSecond = static_cast<uint32_t>(now / 1000 * 2);
  Session session;
  if (!source.isUsable || port::slots().mayRollBack() || !session.repair()) return;
  if (source.isText() && !session.rewrite()) return;
  // With the room that this frees, the port may have a better place for the record.
  if (session.retireFormat1()) session.rewrite();
}

size_t excess() { return lastExcess; }
uint32_t generation() { return currentGeneration; }
Health health() { return currentHealth; }
bool hasDamagedCopy() { return damagedCopy; }
size_t used() { return usedBytes; }
size_t size() { return capacityBytes; }

}  // namespace espalier::core::store
