#pragma once

#include <stdint.h>

// The platform's clock and NTP client, as a board or the simulator supplies them. Nothing here waits.
namespace espalier::modules::time::system_clock {

/// Asks this server from now on, or with an empty name none. The text is not copied.
void follow(const char* server);
/// The time in milliseconds since 1970 when the server has answered since the last call, and otherwise 0.
int64_t takeAnswer();
/// Sets what `time()` returns.
void set(int64_t unixMs);
/// Sets the POSIX time zone of `localtime()`.
void setZone(const char* zone);

}  // namespace espalier::modules::time::system_clock
