#pragma once

#include <stddef.h>
#include <stdint.h>

#include <atomic>
#include <string_view>

namespace espalier::modules::mqtt {

/// Messages on their way from the link's task to `loop()`. It fills from the front, and starts anew once it is empty.
/// Each counter has one writer, so it needs neither a lock nor a read-modify-write, which an ESP8266 lacks.
class Inbox {
 public:
  static constexpr size_t kMaxPayload = 1024;
#ifdef ESP8266
  static constexpr size_t kCapacity = 1280;
#else
  static constexpr size_t kCapacity = 4096;
#endif

  enum class Kind : uint8_t {
    Request,    // the name is a path of the API
    Oversized,  // a request that was not kept
    Leftover,   // the name is the discovery topic of an entity that is gone
  };

  struct Message {
    Kind kind;
    std::string_view name;
    std::string_view payload;
  };

  // For the link's task.

  /// Starts a message, in place of an unfinished one. False when there is no room. The name has at most 255 bytes.
  bool begin(Kind kind, std::string_view name, size_t payloadSize);
  /// Forgets an unfinished message.
  void abandon() { missing_ = 0; }
  /// The message is passed on with its last byte. Bytes that belong to none are ignored.
  void append(std::string_view bytes);

  // For `loop()`.

  bool empty() const { return taken_ == written_; }
  Message front() const;
  void pop();
  void clear() { taken_ = written_.load(); }

 private:
  struct Header {
    Kind kind;
    uint8_t nameSize;
    uint16_t payloadSize;
  };

  void put(const void* bytes, size_t size);

  char buffer_[kCapacity];
  // These count bytes since the start, and may wrap.
  std::atomic<uint32_t> origin_;  // where the buffer begins
  std::atomic<uint32_t> written_;
  std::atomic<uint32_t> taken_;
  uint32_t end_;  // with the unfinished message
  size_t missing_;
};

}  // namespace espalier::modules::mqtt
