#pragma once

#include "espalier/device.h"
#include "espalier/router.h"

#ifdef ARDUINO
class AsyncWebServer;
#endif

namespace espalier {

/// Loads the settings, sets the modules up, and serves the app and the API on port 80.
/// Start the network before this call or in a module's `setup`.
void begin();

#ifdef ARDUINO
/// The same on a server of your own, which you start. Add your handlers first: Espalier takes every other request.
void begin(AsyncWebServer& server);
#endif

}  // namespace espalier
