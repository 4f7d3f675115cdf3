#include <Arduino.h>
#include <WiFiUdp.h>
#include <espalier/ports/arduino/next_datagram.h>

#include "ip_address.h"
#include "wires.h"

namespace espalier::modules::network::wires {
namespace {

constexpr uint16_t kDnsPort = 53;

// Despite its name, it serves Ethernet too.
WiFiUDP dns, ssdp;
Address ssdpInterface = 0;

WiFiUDP& udpOf(Socket socket) { return socket == Socket::Dns ? dns : ssdp; }

}  // namespace

void open(Socket socket, Address own) {
  if (socket == Socket::Dns) {
    dns.begin(kDnsPort);
    return;
  }
  ssdpInterface = own;
#ifdef ESP8266
  ssdp.beginMulticast(toArduino(own), toArduino(kSsdpGroup), kSsdpPort);
#else
  ssdp.beginMulticast(toArduino(kSsdpGroup), kSsdpPort);
#endif
}

void close(Socket socket) { udpOf(socket).stop(); }

size_t receive(Socket socket, char* buffer, size_t capacity, Peer& sender) {
  WiFiUDP& udp = udpOf(socket);
  if (!port::nextDatagram(udp)) return 0;
  sender = {fromArduino(udp.remoteIP()), udp.remotePort()};
  const int size = udp.read(buffer, capacity);
  // An ESP32 takes no further datagram until this one has been read to its end.
  while (udp.read() >= 0) {
  }
  return size > 0 ? static_cast<size_t>(size) : 0;
}

void send(Socket socket, Peer to, std::string_view bytes) {
  WiFiUDP& udp = udpOf(socket);
#ifdef ESP8266
  const bool begun = to.address == kSsdpGroup
                         ? udp.beginPacketMulticast(toArduino(to.address), to.port, toArduino(ssdpInterface))
                         : udp.beginPacket(toArduino(to.address), to.port);
#else
  const bool begun = udp.beginPacket(toArduino(to.address), to.port);
#endif
  if (!begun) return;
  udp.write(reinterpret_cast<const uint8_t*>(bytes.data()), bytes.size());
  udp.endPacket();
}

size_t readSerial(char* buffer, size_t capacity) {
  size_t size = 0;
  // Not available(), which yields on ESP8266.
  for (int byte = 0; size < capacity && (byte = Serial.read()) >= 0;) buffer[size++] = static_cast<char>(byte);
  return size;
}

void writeSerial(std::string_view bytes) { Serial.write(reinterpret_cast<const uint8_t*>(bytes.data()), bytes.size()); }

}  // namespace espalier::modules::network::wires
