#pragma once

#include "../storage/persist.h"

// One file has the samples of all saved histories. A save appends the new ones, and once the file has twice the size
// that it needs, writes it anew under another name and renames that. docs/persist.md has the format.
namespace espalier::core::live {

/// Call it before the state is first published, while that copy has the restored values.
void loadHistories();
/// Saves all new samples if those of any history are due.
bool saveHistories(persist::Tick tick);

}  // namespace espalier::core::live
