#ifdef ARDUINO

#include "async_connection.h"

#include "board.h"

namespace espalier::port {
namespace {

std::string_view viewOf(const String& string) { return {string.c_str(), string.length()}; }

String stringOf(Text text) {
  String string;
  string.reserve(text.size());
  for (size_t i = 0; i < text.size(); i++) string.concat(text[i]);
  return string;
}

}  // namespace

AsyncConnection::~AsyncConnection() {
  for (char* buffer : buffers_) free(buffer);
}

uint32_t AsyncConnection::peer() { return request_.client()->remoteIP(); }

Method AsyncConnection::method() { return core::methodNamed(request_.methodToString()); }

std::string_view AsyncConnection::path() { return viewOf(request_.url()); }

std::string_view AsyncConnection::header(Text name) {
  for (const AsyncWebHeader& header : request_.getHeaders()) {
    if (core::sameFolded(header.name(), name)) return viewOf(header.value());
  }
  return {};
}

std::string_view AsyncConnection::query(Text name) {
  for (size_t i = 0; i < request_.params(); i++) {
    const AsyncWebParameter& parameter = *request_.getParam(i);
    if (!parameter.isPost() && core::same(parameter.name(), name)) return viewOf(parameter.value());
  }
  return {};
}

void AsyncConnection::setHeader(Text name, Text value) {
  headers_.remove_if([name](const AsyncWebHeader& header) { return core::sameFolded(header.name(), name); });
  headers_.emplace_back(stringOf(name), stringOf(value));
}

void AsyncConnection::moveHeadersTo(AsyncWebServerResponse& response) {
  for (AsyncWebHeader& header : headers_) response.addHeader(std::move(header));
  headers_.clear();
}

char* AsyncConnection::resize(Buffer buffer, size_t size) {
  char*& kept = buffers_[static_cast<size_t>(buffer)];
  auto* grown = static_cast<char*>(realloc(kept, size));
  if (grown) kept = grown;
  return grown;
}

bool AsyncConnection::openFile(const char* path, uint32_t& size) {
  file_.close();
  if (!filesystem()) return false;
  file_ = filesystem()->open(path, "r");
  if (!file_ || file_.isDirectory()) return false;
  size = static_cast<uint32_t>(file_.size());
  return true;
}

size_t AsyncConnection::readFile(uint32_t offset, char* buffer, size_t size) {
  if (file_.position() != offset && !file_.seek(offset)) return 0;
  // A failed read is 0 on some cores and -1 on others.
  const auto count = static_cast<size_t>(file_.read(reinterpret_cast<uint8_t*>(buffer), size));
  return count <= size ? count : 0;
}

}  // namespace espalier::port

#endif
