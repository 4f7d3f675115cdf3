#pragma once

#include "range.h"
#include "source.h"

namespace espalier::core {

/// Streams bytes in flash or, without `data`, the connection's open file.
class StoredSource final : public Source {
 public:
  StoredSource(port::Connection& connection, const char* data, ByteRange range)
      : connection_(connection), data_(data), offset_(range.start), end_(range.start + range.size) {}

  size_t read(char* buffer, size_t capacity) override {
    size_t count = end_ - offset_ < capacity ? end_ - offset_ : capacity;
    if (count == 0) return 0;
    if (data_) {
      flash::copy(buffer, data_ + offset_, count);
    } else if ((count = connection_.readFile(offset_, buffer, count)) == 0) {
      return kBroken;
    }
    offset_ += static_cast<uint32_t>(count);
    return count;
  }

 private:
  port::Connection& connection_;
  const char* data_;
  uint32_t offset_;
  uint32_t end_;
};

}  // namespace espalier::core
