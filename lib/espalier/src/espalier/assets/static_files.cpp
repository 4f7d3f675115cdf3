#include "static_files.h"

#include "../http/stored_source.h"
#include "../port.h"

namespace espalier::core {
namespace {

bool isUnderApi(std::string_view path) {
  return startsWith(path, ESPALIER_TEXT("/api")) && (path.size() == 4 || path[4] == '/');
}

}  // namespace

bool StaticFiles::findFile(Candidate& candidate) {
  port::Connection& connection = exchange_.connection();
  return (hasPublic_ && findInPublic(connection, candidate, entry_)) || findInApp(connection, candidate, entry_);
}

bool StaticFiles::findFileOrIndex(Candidate& candidate) {
  const size_t size = candidate.path().size();
  const bool isFolder = candidate.path().back() == '/';
  if (!isFolder && findFile(candidate)) return true;
  if (endsWith(candidate.path(), ESPALIER_TEXT(".gz"))) {
    // The app's "log.tar.gz" is known as a gzipped "log.tar". Under its full name it is a download.
    candidate.set(size - 3);
    if (findInApp(exchange_.connection(), candidate, entry_) && (entry_.flags & Entry::kGzipped)) {
      entry_.flags &= static_cast<uint8_t>(~Entry::kGzipped);
      Text(ESPALIER_TEXT("application/gzip")).copyTo(entry_.type, sizeof entry_.type);
      return true;
    }
    candidate.set(size - 3, ESPALIER_TEXT(".gz"));
  }
  candidate.set(size - isFolder, ESPALIER_TEXT("/index.html"));
  if (findFile(candidate)) return true;
  candidate.set(candidate.path().size() - 1);
  const bool found = findFile(candidate);
  candidate.set(size);
  return found;
}

bool StaticFiles::find() {
  port::Connection& connection = exchange_.connection();
  const std::string_view path = connection.path();
  if (path.empty() || path[0] != '/') return false;
  if (same(connection.query(ESPALIER_TEXT("forcefallback")), ESPALIER_TEXT("yes")) && !isUnderApi(path)) {
    useRecoveryPage(entry_);
    return isFallback_ = true;
  }
  Candidate candidate({});
  hasPublic_ = port::mayHaveFolder(candidate.inPublic());
  candidate.set(0, path);
  if (findFileOrIndex(candidate)) return true;
  if (path.find(' ') == std::string_view::npos) return false;
  // ESPAsyncWebServer decodes the "+" of a name such as "+page.js" to a space.
  candidate.replace(' ', '+');
  return findFileOrIndex(candidate);
}

bool StaticFiles::findFallback() {
  port::Connection& connection = exchange_.connection();
  if (isUnderApi(connection.path())) return false;
  exchange_.response().header(ESPALIER_TEXT("Vary"), ESPALIER_TEXT("Origin, Accept"));
  const bool navigates = contains(connection.header(ESPALIER_TEXT("Accept")), ESPALIER_TEXT("text/html"));
  if (!navigates && connection.path().size() != 1) return false;
  Candidate root({});
  root.set(0, ESPALIER_TEXT("/"));
  if (!findFileOrIndex(root)) useRecoveryPage(entry_);
  return isFallback_ = true;
}

void StaticFiles::serve(Grant& grant) {
  Response& response = exchange_.response();
  if (!isFallback_ && !admitToFile(exchange_.connection(), response, grant)) return;
  // Reading a file through for its tag holds the server up, and on ESP8266 the Wi-Fi too.
  constexpr uint32_t kLargestTagged = 256 * 1024;
  if (!entry_.etag[0] && entry_.size <= kLargestTagged) computeTag(exchange_.connection(), entry_);
  const bool immutable = (entry_.flags & Entry::kImmutable) && grant.access == Access::Public;
  response.header(ESPALIER_TEXT("Cache-Control"),
                  immutable ? ESPALIER_TEXT("public, max-age=31536000, immutable") : ESPALIER_TEXT("no-cache"));
  if (entry_.etag[0] && exchange_.isCached(entry_.etag)) return;
  if (entry_.flags & Entry::kGzipped) response.header(ESPALIER_TEXT("Content-Encoding"), ESPALIER_TEXT("gzip"));
  response.begin(200, entry_.type);
  exchange_.stream<StoredSource>(entry_.size, exchange_.connection(), entry_.data, entry_.size);
}

}  // namespace espalier::core
