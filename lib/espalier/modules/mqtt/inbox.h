#pragma once

#include <stddef.h>
#include <stdint.h>

#include <string_view>

namespace espalier::modules::mqtt {

/// Messages on their way from the link's task to `loop()`, in their order.
///
/// In a burst, and when there is no room, a write is skipped if a newer one to the same value follows with no command
/// or read in between. A burst is passed on in rounds, so that its writes gather and few of them reach the flash.
class Inbox {
 public:
  static constexpr size_t kMaxPayload = 1024;
#ifdef ESP8266
  static constexpr size_t kCapacity = 1280;
#else
  static constexpr size_t kCapacity = 4096;
#endif

  enum class Kind : uint8_t {
    Request,         // the name is a path of the API
    Oversized,       // a request that was not kept
    LeftoverEntity,  // the name is the discovery topic of an entity that is gone
    LeftoverValue,   // the name is a topic of an item that is gone
  };

  /// Why a message was not passed on.
  enum class Loss : uint8_t { Skipped, Request, LeftoverEntity, LeftoverValue };

  struct Message {
    Kind kind;
    std::string_view name;
    std::string_view payload;
  };

  // For the link's task.

  /// Starts a message, in place of an unfinished one, or counts it as lost. The name has at most 255 bytes.
  void begin(Kind kind, std::string_view name, size_t payloadSize);
  /// Forgets an unfinished message.
  void abandon();
  /// The message is passed on with its last byte. Bytes that belong to none are ignored.
  void append(std::string_view bytes);

  // For `loop()`.

  /// Gives the oldest message, if it is due, and the same one again until `pop`.
  bool front(Message& message);
  void pop();
  /// How many were lost since this was last asked; but 0 while messages wait, so that their answers come first.
  uint32_t takeLosses(Loss loss);
  /// Forgets everything. Returns whether a request was waiting.
  bool clear();

 private:
  enum class Write : uint8_t { No, Newest, Outdated };

  struct Header {
    Kind kind;
    Write write;
    uint8_t nameSize;
    uint8_t before, after;  // the bytes of a write's payload around its value
    uint16_t payloadSize;

    size_t size() const { return sizeof(Header) + nameSize + payloadSize; }
  };

  Header headerAt(size_t at) const;
  Message messageAt(size_t at) const;
  void put(const void* bytes, size_t size);
  void erase(size_t at);
  bool makeRoom(const Header& header, std::string_view name);
  void finish();
  size_t findOlder(const Header& write, const Message& message) const;
  void skipOutdated();
  size_t countDue() const;

  char buffer_[kCapacity];
  size_t finished_;  // the bytes of whole messages
  size_t end_;       // with the unfinished one
  size_t missing_;
  size_t roundLeft_;
  uint32_t losses_[4];
  uint32_t writtenAt_;
  uint32_t restingSince_;
  uint8_t quickWrites_;  // in a row
  bool isFrontInUse_;    // so it stays where it is
};

}  // namespace espalier::modules::mqtt
