#if defined(ARDUINO) && defined(ESP8266)

#include <Arduino.h>
#include <WiFiUdp.h>

#include <new>

#include "../ports/arduino/next_datagram.h"
#include "socket.h"

namespace espalier::port {
namespace {

// WiFiUDP has no virtual destructor.
struct Udp final : WiFiUDP {};

Udp* udpOf(intptr_t handle) { return reinterpret_cast<Udp*>(handle); }
intptr_t openUdp() { return reinterpret_cast<intptr_t>(new (std::nothrow) Udp); }

}  // namespace

bool UdpSocket::send(UdpPeer to, std::string_view bytes) {
  if (!handle_) handle_ = openUdp();
  Udp* udp = udpOf(handle_);
  if (!udp || !udp->beginPacket(IPAddress(__builtin_bswap32(to.address)), to.port)) return false;
  // Short of memory, it takes none of the bytes.
  return udp->write(reinterpret_cast<const uint8_t*>(bytes.data()), bytes.size()) == bytes.size() && udp->endPacket();
}

bool UdpSocket::listen(uint16_t port) {
  close();
  handle_ = openUdp();
  if (handle_ && !udpOf(handle_)->begin(port)) close();
  return handle_ != 0;
}

size_t UdpSocket::receive(char* buffer, size_t capacity, UdpPeer& sender) {
  Udp* udp = udpOf(handle_);
  if (!udp || !nextDatagram(*udp)) return 0;
  sender = {__builtin_bswap32(udp->remoteIP().v4()), udp->remotePort()};
  return static_cast<size_t>(udp->read(buffer, capacity));
}

void UdpSocket::close() {
  delete udpOf(handle_);
  handle_ = 0;
}

}  // namespace espalier::port

#endif
