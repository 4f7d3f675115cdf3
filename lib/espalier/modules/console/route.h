#pragma once

#include <espalier/router.h>

namespace espalier::modules::console {

/// Answers `POST /api/console/run`.
void runLine(Request& request, Response& response);

}  // namespace espalier::modules::console
