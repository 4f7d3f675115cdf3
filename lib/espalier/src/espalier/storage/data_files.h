#pragma once

#include <stdint.h>

// The files in which the device records things: logs and histories. Their names begin alike, so a factory reset finds
// those of modules that are off too.
namespace espalier::core {

/// "/espalier-data-", eight hexadecimal digits, a dot and a letter: short enough for SPIFFS.
struct DataPath {
  DataPath(uint32_t key, char suffix);
  operator const char*() const { return text; }

  char text[26];
};

/// Whether a file of `size` bytes may get `added` more, and still leave the settings their blocks. Measuring the
/// filesystem is slow, so that is done only when the file may need another block.
bool hasRoomToGrow(uint32_t size, uint32_t added);

/// For a factory reset. False when a file could not be removed.
bool eraseDataFiles();
/// From then until the restart, none may be written. Ask under the data lock, or under the lock.
bool dataFilesAreErased();
/// For a reset that has failed, after which the device goes on.
void resumeDataFiles();

}  // namespace espalier::core
