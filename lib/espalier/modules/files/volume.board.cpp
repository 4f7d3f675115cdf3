#ifdef ARDUINO

#include "volume.h"

#include <espalier/ports/arduino/board.h>

namespace espalier::modules::files::volume {
namespace {

using port::filesystem;

port::OpenFile written;

}  // namespace

bool isReady() { return filesystem() && !port::filesystemIsBusy(); }

Space space() {
#ifdef ESP8266
  fs::FSInfo info{};
  filesystem()->info(info);
  return {info.totalBytes, info.usedBytes, info.blockSize};
#else
  const port::FilesystemUse use = port::filesystemUse();
  return {use.total, use.used, 4096};
#endif
}

size_t longestName() {
#if defined(ESPALIER_FS_SPIFFS)
  return 30;
#elif defined(ESP8266)
  return 31;
#else
  return 63;
#endif
}

Kind kindOf(const char* path) {
  if (path[1] == 0) return Kind::Folder;
  if (!filesystem()->exists(path)) return Kind::None;
  return filesystem()->open(path, "r").isDirectory() ? Kind::Folder : Kind::File;
}

void list(const char* folder, Visitor& visitor) {
  fs::File entries = filesystem()->open(folder, "r");
  while (fs::File entry = entries.openNextFile()) {
    if (!visitor.visit(entry.name(), entry.isDirectory() ? Kind::Folder : Kind::File, entry.size())) return;
  }
}

bool makeFolder([[maybe_unused]] const char* path) {
#ifdef ESPALIER_FS_SPIFFS
  return true;  // it has no folders, and a name may have slashes
#else
  return filesystem()->mkdir(path);
#endif
}

bool remove(const char* path) {
  return kindOf(path) == Kind::Folder ? filesystem()->rmdir(path) : filesystem()->remove(path);
}

bool rename(const char* from, const char* to) {
#if defined(ESPALIER_FS_SPIFFS) || defined(ESPALIER_FS_FATFS)
  if (kindOf(to) == Kind::File && !filesystem()->remove(to)) return false;
#endif
  return filesystem()->rename(from, to);
}

bool create(const char* path) {
  written = filesystem()->open(path, "w");
  return written;
}

bool write(std::string_view bytes) {
  return written.write(reinterpret_cast<const uint8_t*>(bytes.data()), bytes.size()) == bytes.size();
}

// Closing writes the last bytes, and reports no error.
bool close(const char* path, uint32_t size) {
  written.close();
  return filesystem()->exists(path) && filesystem()->open(path, "r").size() == size;
}

}  // namespace espalier::modules::files::volume

#endif
