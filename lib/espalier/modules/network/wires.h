#pragma once

#include "address.h"

// UDP and the serial port, as a board or the simulator supplies them. Nothing here waits for input.
namespace espalier::modules::network::wires {

enum class Socket : uint8_t { Dns, Ssdp };

struct Peer {
  Address address = 0;
  uint16_t port = 0;
};

constexpr Address kSsdpGroup = addressOf(239, 255, 255, 250);
constexpr uint16_t kSsdpPort = 1900;

/// Listens on the protocol's port. SSDP joins its group on the interface that has the address `own`.
void open(Socket socket, Address own);
void close(Socket socket);
/// Takes one datagram, cut to `capacity`, and returns its size: 0 when none has come.
size_t receive(Socket socket, char* buffer, size_t capacity, Peer& sender);
void send(Socket socket, Peer to, std::string_view bytes);

size_t readSerial(char* buffer, size_t capacity);
void writeSerial(std::string_view bytes);

}  // namespace espalier::modules::network::wires
