#pragma once

#include "result.h"

namespace espalier {

/// Runs the modules. Call it from the firmware's `loop()`.
void loop();

/// Restarts the device half a second from now, which lets an answer leave first.
void restart();

/// Stores at once what `persist` and logs would store later. `restart` and updates do so by themselves; a deep sleep
/// does not.
Result saveNow();

/// Erases all that the owner made, for modules that are off too, and then restarts. Until then every change of a
/// setting is refused. Needs at least one module.
Result factoryReset();

/// Sets the name that `/api/info` reports. The text is not copied, so it may be a setting. Needs at least one module.
void setDeviceName(const char* name);
/// That name, or else the project's.
Text deviceName();

/// Milliseconds since 1970, or 0 while the time is not known.
int64_t unixTimeMs();
void setUnixTimeMs(int64_t now);

/// The device's name on the network, without a domain; empty when it has none. The text is not copied.
const char* hostName();
void setHostName(const char* name);

/// Decides which other origins may use the device from a browser. `refusal` is the message for the others, if it can
/// tell how to allow one. It is not copied, and may be in flash.
void allowOrigins(bool (*isAllowed)(std::string_view origin), const char* refusal = nullptr);

namespace core {

/// Loads the settings and sets the modules up. A port calls it before it takes requests.
void start();

}  // namespace core
}  // namespace espalier
