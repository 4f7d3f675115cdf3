#ifdef ARDUINO

#include "board.h"

#include <Arduino.h>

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

bool OpenFile::openToRead(const char* path, uint32_t& length) {
  close();
  if (!filesystem()) return false;
  *this = filesystem()->open(path, "r");
  if (!*this || isDirectory()) return false;
  length = static_cast<uint32_t>(size());
  return true;
}

size_t OpenFile::readAt(uint32_t offset, char* buffer, size_t capacity) {
  if (position() != offset && !seek(offset)) return 0;
  // A failed read is 0 on some cores and -1 on others.
  const auto count = static_cast<size_t>(read(reinterpret_cast<uint8_t*>(buffer), capacity));
  return count <= capacity ? count : 0;
}

void log(Text line) {
  for (size_t i = 0; i < line.size(); i++) Serial.write(static_cast<uint8_t>(line[i]));
  Serial.println();
}

}  // namespace espalier::port

#endif
