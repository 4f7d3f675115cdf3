#ifndef ARDUINO

#include <dirent.h>
#include <espalier/ports/idf/board.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "volume.h"

namespace espalier::modules::files::volume {
namespace {

using port::FullPath;

port::OpenFile written;

Kind inspect(const FullPath& path, uint32_t& size) {
  struct stat status;
  if (stat(path, &status) != 0) return Kind::None;
  size = static_cast<uint32_t>(status.st_size);
  return S_ISDIR(status.st_mode) ? Kind::Folder : Kind::File;
}

}  // namespace

bool isReady() { return port::isMounted(); }

Space space() {
  const port::FilesystemUse use = port::filesystemUse();
  return {use.total, use.used, 4096};
}

size_t longestName() { return 63; }

Kind kindOf(const char* path) {
  uint32_t size = 0;
  return path[1] == 0 ? Kind::Folder : inspect(FullPath(path), size);
}

void list(const char* folder, Visitor& visitor) {
  DIR* entries = opendir(FullPath(folder));
  if (!entries) return;
  while (const dirent* entry = readdir(entries)) {
    const std::string_view name = entry->d_name;
    uint32_t size = 0;
    const Kind kind = name == "." || name == ".." ? Kind::None : inspect(FullPath(folder, entry->d_name), size);
    if (kind != Kind::None && !visitor.visit(name, kind, size)) break;
  }
  closedir(entries);
}

bool makeFolder(const char* path) { return mkdir(FullPath(path), 0777) == 0; }

bool remove(const char* path) { return (kindOf(path) == Kind::Folder ? rmdir : unlink)(FullPath(path)) == 0; }

bool rename(const char* from, const char* to) { return ::rename(FullPath(from), FullPath(to)) == 0; }

bool create(const char* path) { return written.create(path); }

bool write(std::string_view bytes) { return written.write(bytes.data(), bytes.size()); }

bool close(const char* path, uint32_t size) {
  uint32_t found = 0;
  return written.close() && inspect(FullPath(path), found) == Kind::File && found == size;
}

}  // namespace espalier::modules::files::volume

#endif
