#ifdef ESPALIER_SIM

#include "pipe.h"

#include <stdio.h>
#include <string.h>

#include <mutex>

#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#else
#include <unistd.h>
#endif

namespace espalier::port {
namespace {

FILE* toNode = nullptr;
std::mutex sending;

}  // namespace

void openPipe() {
#ifdef _WIN32
  for (const int descriptor : {0, 1, 3, 4}) _setmode(descriptor, _O_BINARY);
#endif
  toNode = fdopen(dup(1), "wb");
  dup2(2, 1);
  setvbuf(stdout, nullptr, _IONBF, 0);
}

bool IncomingFrame::receive(FILE* pipe) {
  uint32_t size = 0;
  if (fread(&size, sizeof size, 1, pipe) != 1) return false;
  bytes_.resize(size);
  position_ = 0;
  return fread(bytes_.data(), 1, size, pipe) == size;
}

uint32_t IncomingFrame::number() {
  uint32_t value = 0;
  memcpy(&value, bytes_.data() + position_, sizeof value);
  position_ += sizeof value;
  return value;
}

std::string_view IncomingFrame::text() {
  const size_t size = number();
  position_ += size;
  return {bytes_.data() + position_ - size, size};
}

OutgoingFrame& OutgoingFrame::number(uint32_t value) {
  bytes_.append(reinterpret_cast<const char*>(&value), sizeof value);
  return *this;
}

OutgoingFrame& OutgoingFrame::text(std::string_view value) {
  number(static_cast<uint32_t>(value.size())).bytes_.append(value);
  return *this;
}

void OutgoingFrame::send() const {
  const std::lock_guard<std::mutex> guard(sending);
  sendTo(toNode);
}

void OutgoingFrame::sendTo(FILE* pipe) const {
  const auto size = static_cast<uint32_t>(bytes_.size());
  fwrite(&size, sizeof size, 1, pipe);
  fwrite(bytes_.data(), 1, size, pipe);
  fflush(pipe);
}

}  // namespace espalier::port

#endif
