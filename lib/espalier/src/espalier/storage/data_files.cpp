#include "data_files.h"

#include "../files.h"
#include "../sync/locks.h"
#include "../text/writer.h"

namespace espalier::core {
namespace {

const char kDataPrefix[] ESPALIER_FLASH = "espalier-data-";

}  // namespace

DataPath::DataPath(uint32_t key, char suffix) {
  BufferWriter(text).put('/').text(kDataPrefix).hex(key).put('.').put(suffix);
}

bool hasRoomToGrow(uint32_t size, uint32_t added) {
  // LittleFS keeps a small file in its folder, and begins each later block with pointers: under 1 byte in 256.
  constexpr uint32_t kLargestInline = 512;
  constexpr uint32_t kSmallestBlock = 4096;
  const uint32_t grown = size + added;
  const bool staysInBlock =
      size > kLargestInline && (size - 1) / kSmallestBlock == (grown + grown / 256) / kSmallestBlock;
  return staysInBlock || filesystemSpace().free >= added;
}

bool eraseDataFiles() {
  const DataLock lock;
  // A folder may not change while it is listed.
  for (char path[65];;) {
    BufferWriter out(path);
    listFolder("/", [&out](const FolderEntry& entry) {
      if (entry.kind == FileKind::File && startsWith(entry.name, kDataPrefix)) out.put('/').text(entry.name);
      return out.view().empty();
    });
    if (out.view().empty()) return true;
    if (!removeFile(path)) return false;
  }
}

}  // namespace espalier::core
