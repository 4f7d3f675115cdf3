#pragma once

#include <espalier/fields.h>
#include <espalier/result.h>

// Publishes settings and state when they change. A value that changes while the broker is away or slow stays marked,
// and is sent once, as it then is.
namespace espalier::modules::mqtt::values {

/// Once, in `setup`.
Result listen();

/// Has every value published, changed or not.
void markAll();
void mark(const Field& field);

/// Sends at most one message to a link that is ready. Returns whether there may be more.
bool publishNext();

}  // namespace espalier::modules::mqtt::values
