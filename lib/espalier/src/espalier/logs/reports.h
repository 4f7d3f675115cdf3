#pragma once

#include "log.h"

// What the device tells about its logs, apart from their entries.
namespace espalier::core::logs {

/// The JSON members `status` and `lost`.
void writeStatus(Writer& out, const Log& log);
/// The member `logs` of /api/info, after a comma.
void writeInfo(Writer& out, Role role);

/// For a new client of /ws, which may have missed a change.
void markUnsent(size_t clientIndex);
/// Writes the message that a log has changed, if the client has yet to hear of one.
void writeNotice(Writer& out, size_t clientIndex, Role role);

}  // namespace espalier::core::logs
