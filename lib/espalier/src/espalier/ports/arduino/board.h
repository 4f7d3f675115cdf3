#pragma once

#include <FS.h>

// What differs between the chips of the Arduino port, besides the functions of port.h.
namespace espalier::port {

/// Makes the chip ready for a server, and mounts the filesystem. It never formats one that has something on it.
void prepareBoard();

/// Null while no filesystem is mounted.
fs::FS* filesystem();
inline bool isMounted() { return filesystem() != nullptr; }

/// Frees the filesystem's flash for an image. `prepareBoard` mounts it again.
void unmountFilesystem();

/// A file that stays open between the server's callbacks. Unmounting closes it, since a later use would crash.
class OpenFile : public fs::File {
 public:
  OpenFile() : next_(first_) { first_ = this; }
  OpenFile(const OpenFile&) = delete;
  ~OpenFile() {
    OpenFile** link = &first_;
    while (*link != this) link = &(*link)->next_;
    *link = next_;
  }
  using fs::File::operator=;

  /// False for a folder too.
  bool openToRead(const char* path, uint32_t& length);
  size_t readAt(uint32_t offset, char* buffer, size_t capacity);

  static void closeAll() {
    for (OpenFile* file = first_; file; file = file->next_) file->close();
  }

 private:
  static inline OpenFile* first_ = nullptr;
  OpenFile* next_;
};

#ifdef ESP32
/// In bytes. There, `fs::FS` does not tell.
struct FilesystemUse {
  uint32_t total;
  uint32_t used;
};
FilesystemUse filesystemUse();
#endif

/// Whether the server has interrupted a use of the filesystem, and so must keep off it for now.
bool filesystemIsBusy();

}  // namespace espalier::port
