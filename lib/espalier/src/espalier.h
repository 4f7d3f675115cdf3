#pragma once

#include "espalier/device.h"
#include "espalier/log.h"
#include "espalier/ports/server.h"
#include "espalier/router.h"

#ifdef ESPALIER_ASYNC_SERVER
class AsyncWebServer;
#endif

namespace espalier {

/// Loads the settings, sets the modules up, and serves the app and the API on port 80.
/// Start the network before this call or in a module's `setup`.
void begin();

#ifdef ESPALIER_ASYNC_SERVER
/// The same on a server of your own, which you start. Add your handlers first: Espalier takes every other request.
void begin(AsyncWebServer& server);
#endif

#ifdef ESPALIER_HTTPD
/// The same on an esp_http_server that you have started: pass its `httpd_handle_t`, which is a `void*`.
/// Espalier takes every request that none of your handlers does. For PsychicHttp, see <espalier/psychic.h>.
void begin(void* server);
#endif

}  // namespace espalier
