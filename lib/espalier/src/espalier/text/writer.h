#pragma once

#include "text.h"

namespace espalier {

/// Somewhere to write text to. Calls chain: `out.text("{\"name\":").quoted(name).put('}')`.
class Writer {
 public:
  Writer& put(char c) {
    accept(c);
    return *this;
  }
  /// Writes the text as it is.
  Writer& text(Text text);
  Writer& text(const char* terminated);
  /// Writes a JSON string. Malformed UTF-8 becomes U+FFFD.
  Writer& quoted(Text text);
  Writer& integer(int64_t value);
  /// Writes the shortest JSON number that reads back as `value`, or `null` when it is not finite.
  Writer& number(double value);
  Writer& number(float value);
  Writer& boolean(bool value);
  /// Writes `digits` lower-case hexadecimal digits.
  Writer& hex(uint32_t value, int digits = 8);

 protected:
  ~Writer() = default;
  virtual void accept(char c) = 0;
};

namespace core {

/// Fills a buffer, keeps it NUL-terminated, and drops what does not fit.
class BufferWriter final : public Writer {
 public:
  BufferWriter(char* buffer, size_t capacity) : buffer_(buffer), capacity_(capacity) { buffer[0] = 0; }
  template <size_t N>
  explicit BufferWriter(char (&buffer)[N]) : BufferWriter(buffer, N) {}

  std::string_view view() const { return {buffer_, size_}; }

 private:
  void accept(char c) override;

  char* buffer_;
  size_t capacity_;
  size_t size_ = 0;
};

/// Counts what is written.
class ByteCounter : public Writer {
 public:
  size_t count = 0;

 private:
  void accept(char) final { count++; }
};

/// The CRC-32 (as in gzip) of what is written.
class Crc32 final : public Writer {
 public:
  uint32_t value() const { return ~state_; }

 private:
  void accept(char c) override;

  uint32_t state_ = 0xFFFFFFFF;
};

}  // namespace core
}  // namespace espalier
