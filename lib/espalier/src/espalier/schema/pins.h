#pragma once

#include "fault.h"

// No two `gpio()` settings share a pin. They still may after an update, which can bring a default that a stored value
// has taken. That must not block other writes.
namespace espalier::core {

/// Refuses staged settings in which a pin is shared by more of them than it is now.
bool checkPins(Fault& refusal);

/// Logs each pin that is shared now.
void warnOfSharedPins();

}  // namespace espalier::core
