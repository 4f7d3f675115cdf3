#pragma once

#include "../http/source.h"
#include "../text/writer.h"

namespace espalier::core {

/// Keeps the part of what is written that starts at `skip` and fits, and counts and checksums all of it.
class Window final : public Writer {
 public:
  Window(char* buffer, size_t capacity, size_t skip) : buffer_(buffer), capacity_(capacity), skip_(skip) {}

  size_t total = 0;
  Crc32 checksum;

 private:
  void accept(char c) override {
    checksum.put(c);
    if (total >= skip_ && total - skip_ < capacity_) buffer_[total - skip_] = c;
    total++;
  }

  char* buffer_;
  size_t capacity_;
  size_t skip_;
};

/// Fills a source's buffers from a cursor that writes a step at a time, and whose copy is a place to resume from. A
/// step that is larger than the buffer is written again for each piece, and has to come out the same.
class StepReader {
 public:
  template <typename Cursor, typename... Arguments>
  size_t read(Cursor& cursor, char* buffer, size_t capacity, Arguments&... arguments) {
    size_t size = 0;
    while (!cursor.done()) {
      Cursor next = cursor;
      Window window(buffer + size, capacity - size, sent_);
      next.step(window, arguments...);
      if (sent_ && window.checksum.value() != checksum_) return Source::kBroken;
      if (window.total - sent_ > capacity - size) {
        if (size) return size;
        sent_ += static_cast<uint32_t>(capacity);
        checksum_ = window.checksum.value();
        return capacity;
      }
      size += window.total - sent_;
      sent_ = 0;
      cursor = next;
    }
    return size;
  }

 private:
  uint32_t sent_ = 0;
  uint32_t checksum_ = 0;
};

}  // namespace espalier::core
