#pragma once

#include "../text/writer.h"

namespace espalier::port {

/// Of the file for one of the settings' slots.
struct SlotPath {
  explicit SlotPath(uint8_t slot) { core::BufferWriter(text).text("/espalier-settings-").integer(slot); }
  char text[24];
};

}  // namespace espalier::port
