#pragma once

#include "admission.h"

namespace espalier::core {

/// Admits a request on a device that has a guard: by its Host header and its token. Answers one that it refuses.
bool askGuard(Guard& guard, port::Connection& connection, Response& response, Grant& grant, bool forFile);

}  // namespace espalier::core
