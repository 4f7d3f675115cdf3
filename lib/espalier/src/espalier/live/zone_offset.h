#pragma once

#include <stdint.h>
#include <time.h>

// Only generated code includes this, for a history of days. The core itself needs no calendar of the C library.
namespace espalier::core {

/// The seconds that `localtime` is ahead of UTC at a Unix time. Newlib has no `tm_gmtoff`.
inline int32_t zoneOffsetAt(int64_t seconds) {
  const auto moment = static_cast<time_t>(seconds);
  tm local{};
#ifdef _WIN32
  if (localtime_s(&local, &moment)) return 0;
#else
  if (!localtime_r(&moment, &local)) return 0;
#endif
  const int64_t yearsBefore = int64_t{local.tm_year} + 1899;
  constexpr int64_t kDaysBefore1970 = 719162;
  const int64_t days = yearsBefore * 365 + yearsBefore / 4 - yearsBefore / 100 + yearsBefore / 400 + local.tm_yday;
  const int64_t inDay = local.tm_hour * 3600 + local.tm_min * 60 + local.tm_sec;
  return static_cast<int32_t>((days - kDaysBefore1970) * 86400 + inDay - moment);
}

}  // namespace espalier::core
