// The fuzzer's files.h: a root folder in memory, which never fails.
#include <espalier/files.h>
#include <espalier/text/writer.h>

#include <utility>

#include "target.h"

std::map<std::string, std::string> fuzz::files;

std::string fuzz::withChecksums(std::string_view lines) {
  using namespace espalier::core;
  std::string file;
  while (!lines.empty()) {
    const std::string_view line = takeUntil(lines, '\n');
    Crc32 checksum;
    checksum.text(line);
    char end[12];
    BufferWriter(end).put(' ').hex(checksum.value()).put('\n');
    file.append(line).append(end);
  }
  return file;
}

namespace espalier {

bool filesystemIsReady() { return true; }
FilesystemSpace filesystemSpace() { return {1 << 20, 1 << 20}; }
FileKind fileKind(const char* path) { return fuzz::files.count(path) ? FileKind::File : FileKind::None; }
bool removeFile(const char* path) { return fuzz::files.erase(path); }

bool renameFile(const char* from, const char* to) {
  if (!fuzz::files.count(from)) return false;
  fuzz::files[to] = fuzz::files[from];
  return removeFile(from);
}

bool listFolder(const char*, bool (*visit)(void*, const FolderEntry&), void* context) {
  for (const auto& [path, bytes] : fuzz::files) {
    if (!visit(context, {path.c_str() + 1, FileKind::File, static_cast<uint32_t>(bytes.size())})) break;
  }
  return true;
}

bool FileReader::open(const char* path) {
  std::string* file = fuzz::files.count(path) ? &fuzz::files[path] : nullptr;
  size_ = file ? static_cast<uint32_t>(file->size()) : 0;
  return (file_ = file);
}

size_t FileReader::read(uint32_t offset, char* buffer, size_t capacity) {
  const auto* file = static_cast<const std::string*>(file_);
  return file && offset < file->size() ? file->copy(buffer, capacity, offset) : 0;
}

void FileReader::close() { file_ = nullptr; }

bool FileWriter::open(const char* path, Mode mode) {
  if (mode == Mode::Replace) fuzz::files[path].clear();
  return (file_ = &fuzz::files[path]);
}

bool FileWriter::write(std::string_view bytes) {
  if (file_) static_cast<std::string*>(file_)->append(bytes);
  return file_;
}

bool FileWriter::close() { return std::exchange(file_, nullptr); }

}  // namespace espalier
