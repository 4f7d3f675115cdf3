#pragma once

#include <esp_partition.h>
#include <stddef.h>
#include <stdint.h>

// The filesystem of ESP-IDF without Arduino: LittleFS under /littlefs, if the project has that component.
namespace espalier::port {

/// Makes the chip ready for a server, and mounts the filesystem. It never formats one.
void prepareBoard();

bool isMounted();

/// Frees the filesystem's flash for an image. `prepareBoard` mounts it again.
void unmountFilesystem();

/// The one that the build packs an image for. Null without one, or without the LittleFS component.
const esp_partition_t* filesystemPartition();

/// In bytes.
struct FilesystemUse {
  uint32_t total;
  uint32_t used;
};
FilesystemUse filesystemUse();

/// A path of the filesystem as the C library knows it. One that is too long becomes empty, which names nothing.
class FullPath {
 public:
  explicit FullPath(const char* path, const char* name = nullptr);
  operator const char*() const { return text_; }

 private:
  char text_[320];
};

/// A file that stays open between turns. Unmounting closes it, since its number may then become another file's.
class OpenFile {
 public:
  OpenFile() = default;
  OpenFile(const OpenFile&) = delete;
  OpenFile& operator=(const OpenFile&) = delete;
  ~OpenFile() { close(); }

  /// False for a folder too.
  bool openToRead(const char* path, uint32_t& length);
  size_t readAt(uint32_t offset, char* buffer, size_t capacity);

  bool create(const char* path);
  bool write(const char* bytes, size_t size);
  /// Returns whether it was open, and what was written is on flash.
  bool close();

  static void closeAll() {
    while (first_) first_->close();
  }

 private:
  bool open(const char* path, int flags);

  static inline OpenFile* first_ = nullptr;  // of those that are open
  OpenFile* next_ = nullptr;
  int descriptor_ = -1;
};

}  // namespace espalier::port
