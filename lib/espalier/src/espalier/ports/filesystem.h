#pragma once

#include "../files.h"
#include "../filesystem_image.h"

// What the ports of files.h and filesystem_image.h share.
namespace espalier::port {

#ifdef ESPALIER_FS_SPIFFS
constexpr auto kFilesystemFormat = FilesystemLayout::Format::Spiffs;
#else
constexpr auto kFilesystemFormat = FilesystemLayout::Format::LittleFs;
#endif

constexpr FilesystemSpace spaceOf(uint32_t total, uint32_t used, uint32_t blockSize) {
  // A copy of the settings may need what stays free. A large file also spends some bytes on pointers.
  const uint32_t taken = used + (blockSize < 8192 ? 4 : 2) * blockSize;
  const uint32_t left = total > taken ? total - taken : 0;
  return {total, left - left / 256};
}

/// On a board, keeps other tasks from the filesystem and the list of open files for a scope. A task may take it again.
class FilesLock {
 public:
  FilesLock();
  FilesLock(const FilesLock&) = delete;
  FilesLock& operator=(const FilesLock&) = delete;
  ~FilesLock();

  /// False when an ESP8266's server has interrupted the sketch in a call, and so cannot wait for it.
  explicit operator bool() const { return isHeld_; }

 private:
  bool isHeld_ = true;
};

/// Comes before unmounting, under that lock: a later use of a file would crash, or reach another one.
void closeAllFiles();

}  // namespace espalier::port
