#pragma once

#include <esp_http_server.h>

namespace espalier::port {

/// An `open_fn` that closes a connection whose request does not begin within 5 s. The server would keep it for ever,
/// and a few of those take all its sockets. It uses the session's context, so it is for Espalier's own server alone.
esp_err_t closeIfSilent(httpd_handle_t server, int socket);

}  // namespace espalier::port
