#pragma once

// A port with nothing under it: the flash is an array, and a request is a call. It needs no C++ library.
#include <espalier.h>
#include <espalier/http/exchange.h>
#include <espalier/port.h>

namespace bare {

using namespace espalier;

inline struct Store : port::SlotStore {
  size_t capacity() override { return sizeof bytes[0]; }
  size_t read(uint8_t slot, size_t offset, char* buffer, size_t size) override {
    size_t count = 0;
    for (; count < size && offset + count < sizes[slot]; count++) buffer[count] = bytes[slot][offset + count];
    return count;
  }
  bool beginWrite(uint8_t slot, size_t size) override { return erase(open = slot) && size <= capacity(); }
  bool write(const char* from, size_t size) override {
    while (size--) bytes[open][sizes[open]++] = *from++;
    return true;
  }
  bool endWrite() override { return true; }
  bool erase(uint8_t slot) override { return !(sizes[slot] = 0); }

  char bytes[kSlots][4096];
  size_t sizes[kSlots];
  uint8_t open;
} store;

inline struct Connection : port::Connection {
  Method method() override { return core::methodNamed(name); }
  std::string_view path() override { return target; }
  std::string_view header(Text) override { return {}; }
  std::string_view query(Text) override { return {}; }
  void writeQuery(Writer&) override {}
  uint32_t peer() override { return 1; }
  void setHeader(Text, Text) override {}
  char* resize(Buffer buffer, size_t size) override {
    if (size > borrowed) borrowed = size;
    return size <= sizeof buffers[0] ? buffers[static_cast<int>(buffer)] : nullptr;
  }
  bool openFile(const char*, uint32_t&) override { return false; }
  size_t readFile(uint32_t, char*, size_t) override { return 0; }

  std::string_view name, target, body;
  char buffers[2][8192];
  size_t borrowed;
} connection;

inline char reply[1 << 18];
inline size_t replySize;
inline int status;
inline uint64_t clockMs;
// A server keeps it with the connection, and not on the stack.
alignas(core::Exchange) inline char exchangeStorage[sizeof(core::Exchange)];

/// Answers what `connection` holds.
__attribute__((noinline)) inline void answerRequest() {
  auto* exchange = new (exchangeStorage) core::Exchange(connection);
  exchange->feed(connection.body);
  exchange->finish();
  status = exchange->status();
  replySize = 0;
  for (size_t count; (count = exchange->read(reply + replySize, 536)) && count <= 536;) replySize += count;
  exchange->~Exchange();
}

}  // namespace bare
