#pragma once

#include <stddef.h>
#include <stdint.h>

#include <string_view>

// The filesystem that also holds the app. See docs/hardware.md.
//
// A path is in RAM and begins with a slash, and only the root ends with one. Paths are not checked, so never pass on
// one from a request as it is. Names at the root that begin with "espalier-" are the library's.
//
// Any task may call these from a module's `setup()` on, but each reader or writer belongs to one task at a time. A call
// waits for the flash, which takes tens of milliseconds when a block is erased, and for another task's call. On
// ESP8266, where the server cannot wait, a call of its own fails when it has interrupted one of the sketch's.
//
// The simulator's files are in fs/ in its data folder. It has the room and the longest name of the board's filesystem.
namespace espalier {

/// False while no filesystem is mounted, as during an update of it, or while calls fail on ESP8266 as said above.
bool filesystemIsReady();

/// In bytes.
struct FilesystemSpace {
  uint32_t total = 0;
  /// The size of the largest file that can be added. Write no more: the settings may need what is beyond.
  uint32_t free = 0;
};
/// It reads through the whole filesystem, so do not ask for each write.
FilesystemSpace filesystemSpace();

/// In bytes, for each part of a path: 63 on ESP32, and 31 on ESP8266. SPIFFS has 30 for the whole path.
size_t longestFileName();

enum class FileKind : uint8_t { None, File, Folder };
FileKind fileKind(const char* path);

/// The folder above it must be there. SPIFFS has no folders, so there this does nothing and succeeds.
bool makeFolder(const char* path);
/// Removes a file or an empty folder. On ESP8266, the folders above that are then empty go too.
bool removeFile(const char* path);
/// Replaces a file at `to`. On LittleFS that is one step, so a power cut leaves the old file or the new one.
bool renameFile(const char* from, const char* to);

struct FolderEntry {
  /// Without the folder's path. It lasts until the visit returns.
  std::string_view name;
  FileKind kind;
  uint32_t size;
};

/// Calls `visit` for each entry, in the filesystem's order, until it returns false. False when `path` is no folder.
/// Other tasks' calls wait meanwhile. So `visit` should be quick, and may not change the folder. It may use nothing
/// of Espalier but text and files, since a request that waits for it may hold a lock.
bool listFolder(const char* path, bool (*visit)(void* context, const FolderEntry&), void* context);

template <typename Visit>
bool listFolder(const char* path, Visit visit) {
  return listFolder(
      path, [](void* context, const FolderEntry& entry) -> bool { return (*static_cast<Visit*>(context))(entry); },
      &visit);
}

/// An open file takes memory from the heap. An update of the filesystem ends it: from then on, reads give nothing.
class FileReader {
 public:
  constexpr FileReader() = default;
  FileReader(const FileReader&) = delete;
  FileReader& operator=(const FileReader&) = delete;
  ~FileReader() { close(); }

  /// Closes the file before. False for a folder too.
  bool open(const char* path);
  /// As it was at `open`.
  uint32_t size() const { return size_; }
  /// Returns how many bytes it has put into `buffer`: 0 at the end, and after a failure.
  size_t read(uint32_t offset, char* buffer, size_t capacity);
  void close();

 private:
  void* file_ = nullptr;
  uint32_t size_ = 0;
};

/// The same holds for a writer. Have no other reader or writer on its file.
class FileWriter {
 public:
  enum class Mode : uint8_t { Replace, Append };

  constexpr FileWriter() = default;
  FileWriter(const FileWriter&) = delete;
  FileWriter& operator=(const FileWriter&) = delete;
  ~FileWriter() { close(); }

  /// Closes the file before, and creates this one if need be. Its folder must be there.
  /// To keep the old content until the new is whole, write under another name and then `renameFile`.
  bool open(const char* path, Mode mode = Mode::Replace);
  /// `bytes` are in RAM. False when they were not all taken, and from then on.
  bool write(std::string_view bytes);
  /// Returns whether a file was open, and all that was written is now on flash. Until then a power cut may lose it.
  bool close();

 private:
  void* file_ = nullptr;
  uint32_t size_ = 0;
  bool hasFailed_ = false;
};

}  // namespace espalier
