#pragma once

#include <stddef.h>
#include <stdint.h>

#include <string_view>

#include "../values.h"

namespace espalier::port {

/// An IPv4 address, with its first number in the highest byte, and a port.
struct UdpPeer {
  uint32_t address = 0;
  uint16_t port = 0;

  static constexpr UdpPeer of(const Ipv4& text, uint16_t port) {
    return {uint32_t{text[0]} << 24 | uint32_t{text[1]} << 16 | uint32_t{text[2]} << 8 | text[3], port};
  }
};

/// Sends and receives datagrams without waiting. Use it from `loop()`: before that, a board may have no network stack.
/// In the simulator, whatever is sent to another machine or to all arrives at that port of 127.0.0.1.
class UdpSocket {
 public:
  constexpr UdpSocket() = default;
  UdpSocket(const UdpSocket&) = delete;
  UdpSocket& operator=(const UdpSocket&) = delete;

  /// Opens the socket if need be. `bytes` are in RAM, at most 1,460. Returns false when they could not leave.
  bool send(UdpPeer to, std::string_view bytes);
  /// Opens the socket anew, to receive what is sent or broadcast to `port`.
  bool listen(uint16_t port);
  /// Takes one datagram, cut to `capacity`, and returns its size: 0 when none has come.
  size_t receive(char* buffer, size_t capacity, UdpPeer& sender);
  /// Gives back the platform's socket and its memory.
  void close();

 private:
  intptr_t handle_ = 0;  // 0 while closed
};

}  // namespace espalier::port
