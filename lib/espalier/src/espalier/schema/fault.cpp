#include "fault.h"

namespace espalier::core {

bool Fault::set(int newStatus, const char* text, const char* more) {
  status = static_cast<uint16_t>(newStatus);
  code = nullptr;
  retryAfter = 0;
  path[0] = 0;
  BufferWriter(message).text(text).text(more);
  return false;
}

bool Fault::setAt(const Field& field, size_t offset, int newStatus, const char* text, const char* more) {
  set(newStatus, text, more);
  BufferWriter out(path);
  writePath(out, field, offset, itemName);
  return false;
}

bool Fault::setFrom(const Result& result, const Field& from, Flag areaFlag, const void* area, size_t areaSize) {
  const size_t offset = reinterpret_cast<uintptr_t>(ResultAccess::field(result)) - reinterpret_cast<uintptr_t>(area);
  const Field& field = offset < areaSize ? fieldAt(from, areaFlag, offset, ResultAccess::fieldSize(result)) : from;
  setAt(field, offset, result.status(), result.message());
  retryAfter = ResultAccess::retryAfter(result);
  return false;
}

void Fault::extendPath(Text name) {
  const size_t size = Text(path).size();
  BufferWriter out(path + size, sizeof path - size);
  if (size) out.put('/');
  out.text(name);
}

Result Fault::toResult() const {
  char text[sizeof message];
  BufferWriter out(text);
  if (path[0]) out.text(path).put(':').put(' ');
  out.text(message);
  return {status, out.view()};
}

}  // namespace espalier::core
