#pragma once

#include "admission.h"

namespace espalier::core {

/// Admits a request on a device that has a guard: by its Host header and its token. Answers one that it refuses.
/// `file` is the path of a static file, and empty for any other request.
bool askGuard(Guard& guard, port::Connection& connection, Response& response, Grant& grant, std::string_view file);

}  // namespace espalier::core
