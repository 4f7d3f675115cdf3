#pragma once

#include "../schema/marks.h"

namespace espalier::core {

/// Before the stage is made live: a slot that gets another item, or none, loses the state and the notes of the one
/// that it had. Returns whether an item goes that has a setting which takes effect at the start.
bool renewSlots();

}  // namespace espalier::core
