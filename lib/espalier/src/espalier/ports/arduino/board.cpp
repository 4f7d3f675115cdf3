#ifdef ARDUINO

#include "board.h"

#include "../../port.h"

namespace espalier::port {

bool mayHaveFolder([[maybe_unused]] const char* path) {
#ifdef ESPALIER_FS_SPIFFS
  return filesystem() != nullptr;
#else
  // It must be fs::FS's exists(): in Arduino-ESP32 2, FFat hides that with one that is false for a folder.
  return filesystem() && filesystem()->exists(path);
#endif
}

}  // namespace espalier::port

#endif
