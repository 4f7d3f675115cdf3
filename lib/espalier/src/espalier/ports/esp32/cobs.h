#pragma once

#include <stddef.h>
#include <stdint.h>

// Consistent Overhead Byte Stuffing: any bytes as a string without NULs. Each run of others has its length before it.
namespace espalier::port::cobs {

constexpr size_t kLongestRun = 254;

/// At most, with the NUL at the end.
constexpr size_t encodedSize(size_t size) { return size + size / kLongestRun + 2; }

inline void encode(const char* bytes, size_t size, char* text) {
  char* start = text++;
  const auto endRun = [&] {
    *start = static_cast<char>(text - start);
    start = text++;
  };
  for (size_t i = 0; i < size; i++) {
    if (bytes[i]) *text++ = bytes[i];
    if (!bytes[i] || static_cast<size_t>(text - start) > kLongestRun) endRun();
  }
  endRun();
  *start = 0;
}

/// In place. Returns the size.
inline size_t decode(char* text) {
  size_t size = 0;
  for (const char* next = text; *next;) {
    const size_t run = static_cast<uint8_t>(*next++) - 1U;
    for (size_t i = 0; i < run && *next; i++) text[size++] = *next++;
    if (run < kLongestRun && *next) text[size++] = 0;
  }
  return size;
}

}  // namespace espalier::port::cobs
