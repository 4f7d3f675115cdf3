#include "uploaded.h"

#include <espalier/files.h>
#include <espalier/text.h>

namespace espalier::modules::files::uploaded {
namespace {

Text prefix() { return ESPALIER_TEXT("espalier-upload-"); }

struct NotePath {
  NotePath() = default;
  explicit NotePath(const Path& path) {
    Crc32 checksum;
    checksum.text(path.c_str());
    BufferWriter(name).put('/').text(prefix()).hex(checksum.value());
  }

  char name[26] = {};
};

bool findNote(NotePath& found) {
  BufferWriter out(found.name);
  listFolder("/", [&out](const FolderEntry& entry) {
    if (text::startsWith(entry.name, prefix())) out.put('/').text(entry.name);
    return out.view().empty();
  });
  return !out.view().empty();
}

void eraseNoted(const NotePath& note) {
  char bytes[UriMatcher::kMaxLength];
  FileReader reader;
  const size_t size = reader.open(note.name) ? reader.read(0, bytes, sizeof bytes) : 0;
  Path path;
  // A note that a power cut has torn names another path, and so is not under its own name.
  if (!size || !path.append({bytes + 1, size - 1}) || !text::equals(NotePath(path).name, note.name)) return;
  for (; !path.isRoot(); path.goUp()) {
    bool isEmpty = true;
    listFolder(path.c_str(), [&isEmpty](const FolderEntry&) { return isEmpty = false; });
    if (isEmpty) removeFile(path.c_str());
  }
}

}  // namespace

bool note(const Path& path) {
  FileWriter writer;
  return writer.open(NotePath(path).name) && writer.write(path.c_str()) && writer.close();
}

void forget(const Path& path) {
  const NotePath note(path);
  if (fileKind(note.name) == FileKind::File) removeFile(note.name);
}

void eraseAll() {
  // A folder may not change while it is listed.
  for (NotePath note; findNote(note);) {
    eraseNoted(note);
    if (!removeFile(note.name)) return;
  }
}

}  // namespace espalier::modules::files::uploaded
