#pragma once

#include "../schema/fault.h"

// A `ref` holds the id of an item that exists.
namespace espalier::core {

/// For the staged settings: 400 for a new reference to no item, and 409 when an item goes that is still referred to.
bool checkReferences(Fault& fault);

/// For a command whose arguments are bound.
bool checkReferences(const Field& command, Fault& fault);

}  // namespace espalier::core
