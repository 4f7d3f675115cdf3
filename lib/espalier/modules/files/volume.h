#pragma once

#include <stdint.h>

#include <string_view>

// The filesystem, as a board or the simulator has it. A path begins with a slash, and only the root ends with one.
namespace espalier::modules::files::volume {

enum class Kind : uint8_t { None, File, Folder };

struct Space {
  uint32_t total;
  uint32_t used;
  uint32_t blockSize;
};

class Visitor {
 public:
  /// Returns whether to go on.
  virtual bool visit(std::string_view name, Kind kind, uint32_t size) = 0;

 protected:
  ~Visitor() = default;
};

/// False while none is mounted, or while a request has interrupted another use of it.
bool isReady();
Space space();
/// In bytes.
size_t longestName();

Kind kindOf(const char* path);
void list(const char* folder, Visitor& visitor);
bool makeFolder(const char* path);
/// Removes a file or an empty folder. It may take with it the folders above that are then empty.
bool remove(const char* path);
/// Replaces a file at `to`, in one step where the filesystem can.
bool rename(const char* from, const char* to);

// One file at a time is open for writing.
bool create(const char* path);
bool write(std::string_view bytes);
/// Returns whether the file at `path` then has `size` bytes.
bool close(const char* path, uint32_t size);

}  // namespace espalier::modules::files::volume
