#pragma once

#include <stdint.h>

namespace espalier::port {

/// Where an ESP8266 keeps the two copies of its settings. scripts/build/store-room.ts has the same rules.
///
/// A firmware has at most 0xFF000 bytes. An update is put together right below the filesystem, or by some updaters
/// right above the firmware that runs.
struct Esp8266Layout {
  /// The addresses count from the start of the flash.
  constexpr Esp8266Layout(uint32_t filesystemStart, uint32_t filesystemEnd, uint32_t eepromStart) {
    if (filesystemEnd > filesystemStart && eepromStart - filesystemEnd >= kSector) spareSector = filesystemEnd;
    if (filesystemStart >= 3 * kMegabyte) {
      // Neither kind of update comes here, short of two firmwares of 1,000 kB.
      areas[1] = 2 * kMegabyte - sectors * kSector;
      areas[0] = areas[1] - sectors * kSector;
    } else if (filesystemStart >= 2 * kMegabyte) {
      // The second kind may, so the other copy is a file.
      areas[0] = kMegabyte;
    } else {
      areas[0] = spareSector;
      sectors = 1;
      // Without a sector, the heap holds a copy while the filesystem is replaced.
      capacity = spareSector ? 4088 : 6144;
    }
  }

  /// Of each copy's sectors, or 0 for a copy that is kept in files.
  uint32_t areas[2] = {};
  uint32_t sectors = 5;
  uint32_t capacity = 12288;
  /// Between the filesystem and the EEPROM, or 0. Release 0.1 keeps its second copy there.
  uint32_t spareSector = 0;

 private:
  static constexpr uint32_t kSector = 4096;
  static constexpr uint32_t kMegabyte = 0x100000;
};

}  // namespace espalier::port
