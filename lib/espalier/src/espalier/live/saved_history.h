#pragma once

#include "history.h"

// The history of saved state goes by the calendar. Its intervals are numbered from 1970, and the sample of each is the
// last value that the number had in it.
namespace espalier::core {

struct SavedHistory {
  enum class Phase : uint8_t {
    New,
    Restored,  // from the file, and the time has not been known since
    Undated,   // it goes by the uptime, as if the device had never been off
    Dated,
  };

  uint32_t saveSeconds;
  /// The seconds that local time is ahead of UTC at a Unix time. Null unless the intervals are days.
  int32_t (*zoneOffset)(int64_t seconds);

  int64_t interval = 0;  // the one that is under way
  float latest = 0;      // the sample, if that interval ended now
  uint32_t seenAt = 0;
  uint32_t stored = 0;   // the samples before this one are in the file
  uint16_t undated = 0;  // how many of the newest samples were taken while the time was not known
  Phase phase = Phase::New;
  bool isUnsaved = false;
  bool isDropped = false;  // the file may have samples of an item that is gone
};

namespace live {

/// Takes the samples that are due.
void sampleByCalendar(History& history);

}  // namespace live
}  // namespace espalier::core
