#pragma once

#include <PsychicHttp.h>

#include "../espalier.h"
#include "ports/idf/mount.h"

#ifndef ESPALIER_HTTPD
#error "to share a server with PsychicHttp, add -DESPALIER_HTTPD to build_flags"
#endif

namespace espalier {

/// Like `begin()`, on a PsychicHttp server. Call it before you start that server, and after `serveStatic` and
/// `addHandler`: Espalier takes every request that these and your endpoints leave.
inline void begin(PsychicHttpServer& server) {
  class CatchAll final : public PsychicHandler {
    esp_err_t handleRequest(PsychicRequest* request, PsychicResponse*) override {
      return port::takeRequest(request->request());
    }
  };
  if (server.isRunning())
    logLine(LogLevel::Error, "espalier: PATCH will not work; call espalier::begin() before the server starts");
  if (!port::startWithoutServer()) return;
  // PsychicHttp listens only for the methods in this list.
  server.supported_methods.remove(HTTP_PATCH);
  server.supported_methods.push_back(HTTP_PATCH);
  server.addHandler(new CatchAll);
}

}  // namespace espalier
