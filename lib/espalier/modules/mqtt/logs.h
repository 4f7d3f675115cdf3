#pragma once

#include <espalier/call.h>

// The logs that viewers may read: their new entries, and requests for older ones.
namespace espalier::modules::mqtt::logs {

/// Reads the log or, for the payload `null`, clears it.
void serve(Call& call, EntryLog log, std::string_view payload);

/// Sends at most one entry to a link that is ready. Returns whether there may be more.
bool publishNext();

}  // namespace espalier::modules::mqtt::logs
