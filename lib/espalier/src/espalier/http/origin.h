#pragma once

#include "exchange.h"

namespace espalier::core {

enum class Origin : uint8_t { Own, Allowed, Refused };

/// Decides whether the page that sent a request may use the device. Answers a refused one, and sets the CORS headers
/// for one that is foreign but allowed.
Origin checkOrigin(Exchange& exchange);

void answerPreflight(port::Connection& connection, Response& response, Text methods);

}  // namespace espalier::core
