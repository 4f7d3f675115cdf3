#include <espalier/modules/files.h>
#include <espalier/text.h>

#include "uploaded.h"
#include "writing.h"

namespace espalier::modules::files {
namespace {

// A reply is held in memory, so it has about 2 kB at most.
constexpr uint32_t kEntriesPerPage = 24;

void list(const Path& folder, uint32_t from, Writer& out) {
  const FilesystemSpace space = filesystemSpace();
  out.text(ESPALIER_TEXT("{\"total\":")).integer(space.total);
  out.text(ESPALIER_TEXT(",\"free\":")).integer(space.free).text(ESPALIER_TEXT(",\"entries\":["));
  uint32_t seen = 0;
  bool hasMore = false;
  listFolder(folder.c_str(), [&](const FolderEntry& entry) {
    if (folder.isRoot() && isReserved(entry.name)) return true;
    const uint32_t index = seen++;
    if (index < from) return true;
    hasMore = index - from == kEntriesPerPage;
    if (hasMore) return false;
    if (index > from) out.put(',');
    out.text(ESPALIER_TEXT("{\"name\":")).quoted(entry.name);
    if (entry.kind == FileKind::File) out.text(ESPALIER_TEXT(",\"size\":")).integer(entry.size);
    out.text(entry.kind == FileKind::File ? ESPALIER_TEXT("}") : ESPALIER_TEXT(",\"folder\":true}"));
    return true;
  });
  out.put(']');
  if (hasMore) out.text(ESPALIER_TEXT(",\"next\":")).integer(from + kEntriesPerPage);
  out.put('}');
}

void download(const Path& path, Response& response) {
  if (!response.sendFile(path.c_str(), ESPALIER_TEXT("application/octet-stream"))) return response.busy();
  // As a page of the device's origin, a file could read the token of whoever opens it.
  response.header(ESPALIER_TEXT("Content-Disposition"), ESPALIER_TEXT("attachment"))
      .header(ESPALIER_TEXT("Content-Security-Policy"), ESPALIER_TEXT("sandbox"))
      .header(ESPALIER_TEXT("Cache-Control"), ESPALIER_TEXT("no-store"));
}

/// It uses nothing of the module's, so a GET needs no lock.
void answer(Request& request, Response& response) {
  Path path;
  if (const Result result = locate(request, path); !result) return response.error(result);
  const FileKind kind = fileKind(path.c_str());
  if (kind == FileKind::None) {
    response.error(404, ESPALIER_TEXT("there is no such file or folder"));
  } else if (request.method() == Method::Delete) {
    if (const Result result = remove(path); !result) response.error(result);
  } else if (kind == FileKind::File) {
    download(path, response);
  } else {
    uint32_t from = 0;
    text::parseUnsigned(request.query(ESPALIER_TEXT("from")), from);
    list(path, from, response.json());
  }
}

class Files final : public Module {
  Result setup() override {
    upload_.tidy();
    const char* pattern = "/api/files[/*path]";
    const bool added =
        router().on(Method::Get | Method::Delete, pattern, answer, Access::Admin, Router::Reads::AtOnce) &&
        router().onUpload(Method::Put | Method::Post, pattern, upload_);
    return added ? Result::ok() : Result::failed(ESPALIER_TEXT("raise ESPALIER_MAX_ROUTES"));
  }

  void loop() override { upload_.tidy(); }

  void afterFactoryReset() override { uploaded::eraseAll(); }

  FileUpload upload_;
};

Files instance;

}  // namespace
}  // namespace espalier::modules::files
