#ifdef ESP8266

#include <ESP8266WiFi.h>

#include <new>

#include "wires.h"

namespace espalier::modules::console::wires {
namespace {

struct Telnet {
  WiFiServer server{kTelnetPort};
  WiFiClient clients[kConnections];
};

// Made when telnet is first turned on.
Telnet* telnet = nullptr;

}  // namespace

// There is one thread, and nothing under this lock yields.
RingLock::RingLock() = default;
RingLock::~RingLock() = default;

bool listen() {
  if (!telnet) telnet = new (std::nothrow) Telnet;
  if (telnet) telnet->server.begin();
  return telnet && telnet->server.status() == LISTEN;
}

void stopListening() {
  // The server keeps those that it has accepted by itself.
  while (telnet->server.hasClient()) telnet->server.accept().stop(1);
  telnet->server.close();
}

bool accept(size_t connection, uint32_t& address) {
  if (!telnet->server.hasClient()) return false;
  WiFiClient& client = telnet->clients[connection] = telnet->server.accept();
  address = client.remoteIP();
  // Short of memory, a write waits this long, in ms.
  client.setTimeout(1);
  // A client may have gone before it was taken, and then has no socket to set these on.
  if (client.status() == CLOSED) return true;
  client.setNoDelay(true);
  client.keepAlive(kKeepAliveSeconds, kProbeSeconds, kProbes);
  return true;
}

size_t receive(size_t connection, char* buffer, size_t capacity) {
  WiFiClient& client = telnet->clients[connection];
  // Not available(), which yields, and so lets in requests that then find the lock taken.
  const int size = client.read(buffer, capacity);
  return size > 0 ? static_cast<size_t>(size) : client.status() == ESTABLISHED ? 0 : kClosed;
}

size_t send(size_t connection, std::string_view bytes) {
  WiFiClient& client = telnet->clients[connection];
  if (client.status() == CLOSED) return kClosed;
  const auto room = static_cast<size_t>(client.availableForWrite());
  return client.write(reinterpret_cast<const uint8_t*>(bytes.data()), bytes.size() < room ? bytes.size() : room);
}

void close(size_t connection) {
  telnet->clients[connection].stop(1);  // 0 would be the default, 300 ms
  telnet->clients[connection] = WiFiClient();
}

}  // namespace espalier::modules::console::wires

#endif
