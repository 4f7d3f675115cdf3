#pragma once

#include <espalier/modules/garden.h>
#include <time.h>

/// Tells which programs are due, by the local time.
class Schedule {
 public:
  /// Reads the clock. Returns true once for each minute, and never while the time is not known.
  bool update() {
    const time_t now = espalier::unixTimeMs() / 1000;
    if (!now) return false;
    const tm& local = *localtime(&now);
    day_ = local.tm_year * 365 + (local.tm_year + 3) / 4 + local.tm_yday;
    weekday_ = local.tm_wday;
    const int32_t minute = day_ * kDay + local.tm_hour * 60 + local.tm_min;
    const int32_t step = minute - minute_;
    minute_ = minute;
    if (step == 0) return false;

    // A small step is daylight saving or a correction: what it skips runs now, and what it repeats does not run again.
    // After a larger one, as at the start, the schedule goes on from the new time.
    dueAfter_ = abs(minute - reached_) > kLongestStep ? minute - 1 : reached_;
    reached_ = minute > dueAfter_ ? minute : dueAfter_;
    return true;
  }

  /// Right after `update` has returned true.
  bool isDue(const espalier::TimeOfDay& start, const espalier::Weekdays& days) const {
    const int32_t today = day_ * kDay + start.minuteOfDay();
    if (today <= minute_) return today > dueAfter_ && days.has(weekday_);
    return today - kDay > dueAfter_ && days.has((weekday_ + 6) % 7);
  }

  /// Grows by one at each local midnight. 0 while the time is not known.
  int32_t day() const { return day_; }

 private:
  static constexpr int32_t kDay = 24 * 60;
  static constexpr int32_t kLongestStep = 2 * 60 + 1;

  int32_t day_ = 0;
  int weekday_ = 0;
  // These three are local minutes, counted from day 0.
  int32_t minute_ = 0;
  int32_t reached_ = 0;
  int32_t dueAfter_ = 0;
};
