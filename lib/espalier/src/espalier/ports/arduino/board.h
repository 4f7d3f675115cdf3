#pragma once

#include <FS.h>

// What differs between the chips of the Arduino port, besides the functions of port.h.
namespace espalier::port {

/// Makes the chip ready for a server, and mounts the filesystem. It never formats one that has something on it.
void prepareBoard();

/// Null while no filesystem is mounted.
fs::FS* filesystem();

/// Whether the server has interrupted a use of the filesystem, and so must keep off it for now.
bool filesystemIsBusy();

}  // namespace espalier::port
