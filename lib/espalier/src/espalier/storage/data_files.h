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

/// For a factory reset. False when a file could not be removed. None may be written while `reset::isUnderWay()`.
bool eraseDataFiles();

}  // namespace espalier::core
