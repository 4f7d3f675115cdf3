// The harness's files.h: a root folder that outlives restarts. It is as fragile as a filesystem may be: making,
// emptying, renaming and removing a file, each byte, and closing are steps of their own, where the power can fail.
#include <espalier/files.h>

#include <utility>

#include "harness.h"

namespace harness {
namespace {

using File = Persistent::File;

File* fileNamed(std::string_view path) {
  for (File& file : persistent->files) {
    if (path == file.path) return &file;
  }
  return nullptr;
}

File* findFile(const char* path) { return persistent->isUnmounted || !*path ? nullptr : fileNamed(path); }

File* makeFile(const char* path) {
  File* file = strlen(path) < sizeof file->path ? fileNamed("") : nullptr;
  if (!file) return nullptr;
  strcpy(file->path, path);
  file->size = 0;
  return file;
}

/// As on a board, more can be written than `filesystemSpace` offers.
constexpr size_t kSpare = 8192;

size_t freeBytes(size_t spare = 0) {
  size_t used = 0;
  for (const File& file : persistent->files) used += file.path[0] ? file.size : 0;
  return persistent->room + spare > used ? persistent->room + spare - used : 0;
}

std::string describeFiles() {
  std::string json = "{\"closes\":" + std::to_string(persistent->closes) + ",\"files\":[";
  for (const File& file : persistent->files) {
    if (!file.path[0]) continue;
    json += (json.back() == '[' ? "[" : ",[") + hexOf(file.path) + "," + hexOf({file.bytes, file.size}) + "]";
  }
  return json + "]}";
}

}  // namespace

bool runFileCommand(const Words& words, std::string& answer) {
  const std::string& command = words[0];
  if (command == "put-file") {
    File* file = fileNamed(words[1]) ? fileNamed(words[1]) : makeFile(words[1].c_str());
    file->size = words[2].copy(file->bytes, sizeof file->bytes);
  } else if (command == "format") {
    for (File& file : persistent->files) file.path[0] = 0;
  } else if (command == "mount") {
    persistent->isUnmounted = words[1] == "0";
  } else if (command == "room") {
    persistent->room = std::stoul(words[1]);
  } else if (command == "files") {
    answer = describeFiles();
  } else {
    return false;
  }
  return true;
}

}  // namespace harness

namespace espalier {

using harness::findFile;
using harness::flashStep;
using harness::persistent;

bool filesystemIsReady() { return !persistent->isUnmounted; }
size_t longestFileName() { return 30; }

FilesystemSpace filesystemSpace() {
  if (!filesystemIsReady()) return {};
  return {static_cast<uint32_t>(persistent->room), static_cast<uint32_t>(harness::freeBytes())};
}

FileKind fileKind(const char* path) {
  if (filesystemIsReady() && !strcmp(path, "/")) return FileKind::Folder;
  return findFile(path) ? FileKind::File : FileKind::None;
}

bool makeFolder(const char*) { return false; }

bool removeFile(const char* path) {
  harness::File* file = findFile(path);
  if (!file || !flashStep()) return false;
  file->path[0] = 0;
  return true;
}

bool renameFile(const char* from, const char* to) {
  harness::File* file = findFile(from);
  if (!file || strlen(to) >= sizeof file->path || !flashStep()) return false;
  if (harness::File* replaced = findFile(to)) replaced->path[0] = 0;
  strcpy(file->path, to);
  return true;
}

bool listFolder(const char* path, bool (*visit)(void*, const FolderEntry&), void* context) {
  if (fileKind(path) != FileKind::Folder) return false;
  for (const harness::File& file : persistent->files) {
    if (file.path[0] && !visit(context, {file.path + 1, FileKind::File, static_cast<uint32_t>(file.size)})) break;
  }
  return true;
}

bool FileReader::open(const char* path) {
  file_ = findFile(path);
  size_ = file_ ? static_cast<uint32_t>(static_cast<harness::File*>(file_)->size) : 0;
  return file_;
}

size_t FileReader::read(uint32_t offset, char* buffer, size_t capacity) {
  const auto* file = static_cast<const harness::File*>(file_);
  if (!file || !filesystemIsReady() || offset >= file->size) return 0;
  if (harness::readsUntilMiss >= 0 && harness::readsUntilMiss-- == 0) return 0;
  return std::string_view(file->bytes, file->size).copy(buffer, capacity, offset);
}

void FileReader::close() { file_ = nullptr; }

bool FileWriter::open(const char* path, Mode mode) {
  close();
  harness::File* file = findFile(path);
  if (!filesystemIsReady() || ((!file || mode == Mode::Replace) && !flashStep())) return false;
  if (file && mode == Mode::Replace) file->size = 0;
  file_ = file ? file : harness::makeFile(path);
  hasFailed_ = false;
  return file_;
}

bool FileWriter::write(std::string_view bytes) {
  auto* file = static_cast<harness::File*>(file_);
  hasFailed_ = hasFailed_ || !file || !filesystemIsReady();
  size_t room = harness::freeBytes(harness::kSpare);
  for (size_t i = 0; i < bytes.size() && !hasFailed_; i++, room--) {
    const bool flips = persistent->writes == harness::flipAt;
    hasFailed_ = !room || file->size == sizeof file->bytes || !flashStep();
    if (!hasFailed_) file->bytes[file->size++] = static_cast<char>(bytes[i] ^ flips);
  }
  return !hasFailed_;
}

bool FileWriter::close() {
  if (!std::exchange(file_, nullptr)) return false;
  persistent->closes++;
  return flashStep() && !hasFailed_;
}

}  // namespace espalier
