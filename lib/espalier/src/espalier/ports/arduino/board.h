#pragma once

#include <FS.h>

#include "../filesystem.h"

// What differs between the chips of the Arduino port, besides the functions of port.h.
namespace espalier::port {

/// Makes the chip ready for a server, and mounts the filesystem. It never formats one that has something on it.
void prepareBoard();

/// Null while no filesystem is mounted.
fs::FS* filesystem();
inline bool isMounted() { return filesystem() != nullptr; }

/// Frees the filesystem's flash for an image. `prepareBoard` mounts it again.
void unmountFilesystem();

/// Of a mounted one. On ESP32, `fs::FS` does not tell.
FilesystemSpace measureFilesystem();

#ifdef ESP8266
/// Whether the flash layout has a place for settings that no image of the filesystem covers.
bool hasSettingsOutsideFiles();

/// Calls a function once, soon, from where it may use the server's connections.
void callSoonInServer(void (*function)(void*));
#else
/// AsyncTCP has no such way into its task, which looks at each connection twice a second.
inline void callSoonInServer(void (*)(void*)) {}
#endif

/// Whether the server has interrupted a use of the filesystem, and so must keep off it for now.
bool filesystemIsBusy();

}  // namespace espalier::port
