#pragma once

#include <stddef.h>
#include <stdint.h>

#include <string_view>

// One connection to a broker, as a board or the simulator supplies it: MQTT 3.1.1, a clean session and QoS 0.
// Nothing here waits, and nothing connects again by itself.
namespace espalier::modules::mqtt::link {

constexpr uint16_t kKeepAliveSeconds = 30;

/// The 48 bits of the chip's MAC address, or as many as it has.
uint64_t serialNumber();

/// The texts are needed only during `open`. Without a user name, both it and the password are null.
struct Login {
  const char* host;
  uint16_t port;
  const char* clientId;
  const char* username;
  const char* password;
  const char* willTopic;
  const char* will;
};

enum class Status : uint8_t {
  Closed,
  Refused,  // closed, because the broker turned the login down
  Busy,     // opening or closing
  Open,
};

/// Only while the link is closed.
void open(const Login& login);
/// Ends the connection in such a way that the will is published.
void close();
/// Gives the client its turn.
Status poll();

enum class Action : uint8_t { Publish, Retain, Subscribe, Unsubscribe };

/// Whether the link is open and the last message has left. So there is never a queue.
bool isReady();
/// While it is ready: room for the topic, a NUL and the payload, or null. `send` follows.
char* reserve(size_t size);
bool send(Action action, size_t payloadSize);

/// A message, or a part of one. Only the first part is sure to have the topic.
struct Piece {
  std::string_view topic;
  std::string_view bytes;
  size_t offset;
  size_t total;
  bool retained;
};

/// The module defines this, and the link calls it: from one task, which need not be that of `loop()`, and never while
/// the link is closed.
void deliver(const Piece& piece);

}  // namespace espalier::modules::mqtt::link
