#pragma once

#include "path.h"

// Tells what an owner has uploaded from what the image has brought or the firmware has written. Each such file or
// folder has a note at the root, with its path. So small a file takes no block of LittleFS, and none is ever rewritten.
namespace espalier::modules::files::uploaded {

/// Call it before the file is there, so that a power cut cannot leave one without its note.
bool note(const Path& path);
void forget(const Path& path);

/// Removes all that has a note, and the folders that are then empty.
void eraseAll();

}  // namespace espalier::modules::files::uploaded
