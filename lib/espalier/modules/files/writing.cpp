#include "writing.h"

#include <espalier/text.h>

#include "uploaded.h"

namespace espalier::modules::files {
namespace {

// In RAM, where the filesystems read a path from.
const char kDraft[] = "/espalier-upload";

Result noRoom(uint32_t room) {
  char message[96];
  BufferWriter(message)
      .text(ESPALIER_TEXT("the filesystem has room for "))
      .integer(room)
      .text(ESPALIER_TEXT(" more bytes; delete something first"));
  return {507, message};
}

Result notStored() {
  return {507, ESPALIER_TEXT("the filesystem did not take it; it may be full, or the file in use")};
}

bool makeParents(Path& path) {
  return path.eachParent([](const char* folder) { return fileKind(folder) == FileKind::Folder || makeFolder(folder); });
}

Result checkPlace(Path& path, FileKind wanted) {
  const FileKind present = fileKind(path.c_str());
  if (present != FileKind::None && present != wanted) {
    return Result::conflict(present == FileKind::File ? ESPALIER_TEXT("a file has this name")
                                                      : ESPALIER_TEXT("a folder has this name"));
  }
  if (path.eachParent([](const char* folder) { return fileKind(folder) != FileKind::File; })) return Result::ok();
  return Result::conflict(ESPALIER_TEXT("a file is where this path needs a folder"));
}

/// A form that is sent to a folder names its file itself.
Result locateTarget(Request& request, Path& path) {
  const Result result = locate(request, path);
  std::string_view name = request.file().name;
  if (!result || name.empty()) return result;
  if (request.path().back() != '/' && fileKind(path.c_str()) != FileKind::Folder) return result;
  if (name.size() > 1 && name.front() == '/') name.remove_prefix(1);
  return path.append(name);
}

}  // namespace

Result locate(Request& request, Path& path) {
  if (Result result = path.append(request.param(size_t{0})); !result || filesystemIsReady()) return result;
  return Result::conflict(ESPALIER_TEXT("no filesystem is mounted; upload a filesystem image"));
}

Result remove(Path& path) {
  if (path.isRoot()) return Result::conflict(ESPALIER_TEXT("the root cannot be deleted"));
  bool isEmpty = true;
  listFolder(path.c_str(), [&isEmpty](const FolderEntry&) { return isEmpty = false; });
  if (!isEmpty) return Result::conflict(ESPALIER_TEXT("the folder is not empty"));
  if (!removeFile(path.c_str())) return Result::conflict(ESPALIER_TEXT("it could not be deleted; it may be in use"));
  uploaded::forget(path);
  makeParents(path);
  return Result::ok();
}

Result FileUpload::begin(Request& request) {
  Path path;
  isFolder_ = text::equals(request.query(ESPALIER_TEXT("folder")), ESPALIER_TEXT("yes"));
  Result result = locateTarget(request, path);
  if (result) result = checkPlace(path, isFolder_ ? FileKind::Folder : FileKind::File);
  if (!result) return result;
  tidy();
  size_ = 0;
  room_ = filesystemSpace().free;
  if (room_ == 0 || request.file().minSize > room_) return noRoom(room_);
  return isFolder_ || draft_.open(kDraft) ? Result::ok() : notStored();
}

Result FileUpload::write(std::string_view piece) {
  if (isFolder_) return Result::invalid(ESPALIER_TEXT("a folder takes no body"));
  if (piece.size() > room_ - size_) return noRoom(room_);
  size_ += static_cast<uint32_t>(piece.size());
  return draft_.write(piece) ? Result::ok() : notStored();
}

Result FileUpload::place(Path& path) {
  if (!isFolder_ && !draft_.close()) return notStored();
  if (Result result = checkPlace(path, isFolder_ ? FileKind::Folder : FileKind::File); !result) return result;
  size_t missing = 0;
  path.eachParent([&missing](const char* folder) {
    missing += fileKind(folder) == FileKind::None;
    return true;
  });
  // A file that is only replaced may be one that the firmware cannot do without.
  const bool isNew = fileKind(path.c_str()) == FileKind::None;
  if ((!isNew || uploaded::note(path)) && makeParents(path) &&
      (isFolder_ ? !isNew || makeFolder(path.c_str()) : renameFile(kDraft, path.c_str()))) {
    return Result::ok();
  }
  if (isNew) uploaded::forget(path);
  for (; missing > 0; missing--) {
    path.goUp();
    removeFile(path.c_str());
  }
  makeParents(path);
  return notStored();
}

void FileUpload::finish(Request& request, Response& response) {
  Path path;
  Result result = locateTarget(request, path);
  if (result) result = place(path);
  if (result) return;
  cancel();
  response.error(result);
}

void FileUpload::cancel() {
  littered_ = true;
  tidy();
}

void FileUpload::tidy() {
  if (!littered_ || !filesystemIsReady()) return;
  littered_ = false;
  draft_.close();
  if (fileKind(kDraft) == FileKind::File) removeFile(kDraft);
}

}  // namespace espalier::modules::files
