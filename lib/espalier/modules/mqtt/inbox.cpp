#include "inbox.h"

#include <string.h>

namespace espalier::modules::mqtt {

void Inbox::put(const void* bytes, size_t size) {
  if (size) memcpy(buffer_ + (end_ - origin_), bytes, size);
  end_ += static_cast<uint32_t>(size);
}

bool Inbox::begin(Kind kind, std::string_view name, size_t payloadSize) {
  abandon();
  end_ = written_;
  if (empty()) origin_ = end_;
  if (sizeof(Header) + name.size() + payloadSize > kCapacity - (end_ - origin_)) return false;
  const Header header{kind, static_cast<uint8_t>(name.size()), static_cast<uint16_t>(payloadSize)};
  put(&header, sizeof header);
  put(name.data(), name.size());
  missing_ = payloadSize;
  if (!missing_) written_ = end_;
  return true;
}

void Inbox::append(std::string_view bytes) {
  if (!missing_ || bytes.size() > missing_) return abandon();
  put(bytes.data(), bytes.size());
  missing_ -= bytes.size();
  if (!missing_) written_ = end_;
}

Inbox::Message Inbox::front() const {
  const char* start = buffer_ + (taken_ - origin_);
  Header header;
  memcpy(&header, start, sizeof header);
  const char* name = start + sizeof header;
  return {header.kind, {name, header.nameSize}, {name + header.nameSize, header.payloadSize}};
}

void Inbox::pop() {
  const Message message = front();
  taken_ = taken_ + static_cast<uint32_t>(sizeof(Header) + message.name.size() + message.payload.size());
}

}  // namespace espalier::modules::mqtt
