#include "saved_history.h"

#include "../clock.h"
#include "../device.h"
#include "../schema/schema.h"

namespace espalier::core::live {
namespace {

using Phase = SavedHistory::Phase;

/// Where a moment lies among a history's intervals.
struct Moment {
  Moment(const History& history, int64_t unixMs) {
    const auto offsetMs = [&](int64_t at) -> int64_t {
      return history.saved->zoneOffset ? int64_t{history.saved->zoneOffset(at / 1000)} * 1000 : 0;
    };
    const int64_t offset = offsetMs(unixMs);
    interval = (unixMs + offset) / history.intervalMs;
    // The day may have begun under another offset.
    const int64_t localStart = interval * history.intervalMs;
    const int64_t start = localStart - offsetMs(localStart - offset);
    elapsedMs = unixMs > start ? static_cast<uint32_t>(unixMs - start) : 0;
  }

  int64_t interval;
  uint32_t elapsedMs;
};

/// Gives the interval that is under way its sample, and the `missed` ones after it none.
void endInterval(History& history, int64_t missed, bool isDated) {
  SavedHistory& saved = *history.saved;
  const auto gaps = static_cast<uint32_t>(missed < history.capacity ? missed : history.capacity);
  history.take(saved.latest);
  for (uint32_t i = 0; i < gaps; i++) history.take(History::kGap);
  const uint32_t undated = isDated ? 0 : saved.undated + 1 + gaps;
  saved.undated = static_cast<uint16_t>(undated < history.capacity ? undated : history.capacity);
  saved.interval += 1 + missed;
  saved.isUnsaved = true;
}

/// The time for which the device was off goes between the samples that have a date and those that have none.
void insertTimeOff(History& history, int64_t intervals) {
  SavedHistory& saved = *history.saved;
  if (history.taken <= saved.undated) return;
  const uint32_t room = history.capacity - saved.undated;
  const auto gaps = static_cast<uint32_t>(intervals < room ? intervals : room);
  const uint32_t first = history.taken - saved.undated;
  for (uint32_t number = history.taken; number-- > first;) history.sample(number + gaps) = history.sample(number);
  for (uint32_t i = 0; i < gaps; i++) history.sample(first + i) = History::kGap;
  history.taken += gaps;
  if (saved.stored > first) saved.stored = first;
}

/// The samples keep their ages, and so get other dates.
void renumber(History& history, int64_t interval) {
  history.saved->interval = interval;
  history.saved->isUnsaved = true;
  history.outdated = kToAll;
}

void learnTime(History& history, int64_t interval) {
  SavedHistory& saved = *history.saved;
  if (saved.phase == Phase::Restored && interval > saved.interval) endInterval(history, 0, saved.undated == 0);
  if (interval > saved.interval) insertTimeOff(history, interval - saved.interval);
  if (saved.phase != Phase::Restored || saved.undated || interval > saved.interval) renumber(history, interval);
  history.outdated = kToAll;
  saved.undated = 0;
  saved.phase = Phase::Dated;
}

// A clock that is set must not cost the history. So there are gaps only for time that the uptime has seen pass, and a
// step back into the last interval, as NTP may make, is waited out.
void followClock(History& history, const Moment& moment, uint32_t now) {
  SavedHistory& saved = *history.saved;
  if (moment.interval > saved.interval) {
    const int64_t skipped = moment.interval - saved.interval - 1;
    const int64_t passed = (now - saved.seenAt) / history.intervalMs;
    endInterval(history, skipped < passed ? skipped : passed, true);
    saved.interval = moment.interval;
  } else if (moment.interval < saved.interval - 1) {
    renumber(history, moment.interval);
  }
  history.takenAt = moment.interval == saved.interval ? now - moment.elapsedMs : now;
}

// A restored interval stays open for as long as it could still be the present one.
void followUptime(History& history, uint32_t now) {
  SavedHistory& saved = *history.saved;
  if (saved.phase == Phase::New || saved.phase == Phase::Dated) {
    history.takenAt = now;
    saved.phase = Phase::Undated;
  }
  const uint32_t due = (now - history.takenAt) / history.intervalMs;
  if (due == 0) return;
  endInterval(history, due - 1, saved.phase == Phase::Restored && saved.undated == 0);
  history.takenAt += due * history.intervalMs;
  saved.phase = Phase::Undated;
}

}  // namespace

void sampleByCalendar(History& history) {
  SavedHistory& saved = *history.saved;
  const uint32_t now = nowMs();
  if (const int64_t unixMs = unixTimeMs(); unixMs > 0) {
    const Moment moment(history, unixMs);
    if (saved.phase != Phase::Dated) learnTime(history, moment.interval);
    followClock(history, moment, now);
  } else {
    followUptime(history, now);
  }
  // Read after the clock, so a counter that its module clears at midnight ends the day with its full value.
  if (saved.phase != Phase::Restored) saved.latest = history.read(schema.state);
  saved.seenAt = now;
}

}  // namespace espalier::core::live
