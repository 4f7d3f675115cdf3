#pragma once

#include "../schema/fault.h"
#include "log.h"

// Decides when entries go to flash. An entry gets its number there, and nobody sees it before: so no power cut can lead
// to a number being given twice. Any task may call these.
namespace espalier::core::logs {

/// False when the entry is lost.
bool append(Log& log, const void* entry);

/// These leave the reason in `fault`. After `prepareRead`, the entries below `before` are on flash, if they can be.
bool prepareRead(Log& log, uint32_t before, Fault& fault);
bool clear(Log& log, Fault& fault);

void start();
/// Runs from `loop()`.
void poll();
/// Writes all that waits. Returns whether it could.
bool saveAll();

}  // namespace espalier::core::logs
