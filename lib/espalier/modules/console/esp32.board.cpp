// lwIP's sockets serve Arduino and ESP-IDF alike, and unlike WiFiClient they can send without waiting.
#ifdef ESP_PLATFORM

#include <arpa/inet.h>
#include <errno.h>
#include <freertos/FreeRTOS.h>
#include <freertos/task.h>
#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include "wires.h"

namespace espalier::modules::console::wires {
namespace {

portMUX_TYPE ringSpinlock = portMUX_INITIALIZER_UNLOCKED;
int listener = -1;
int sockets[kConnections];

void setOption(int descriptor, int level, int name, int value) {
  lwip_setsockopt(descriptor, level, name, &value, sizeof value);
}

size_t countOf(ssize_t result) {
  return result >= 0 ? static_cast<size_t>(result) : errno == EWOULDBLOCK || errno == ENOMEM ? 0 : kClosed;
}

}  // namespace

RingLock::RingLock() { portENTER_CRITICAL(&ringSpinlock); }
RingLock::~RingLock() { portEXIT_CRITICAL(&ringSpinlock); }

bool listen() {
  listener = lwip_socket(AF_INET, SOCK_STREAM, 0);
  if (listener < 0) return false;
  sockaddr_in address{};
  address.sin_family = AF_INET;
  address.sin_port = htons(kTelnetPort);
  setOption(listener, SOL_SOCKET, SO_REUSEADDR, 1);
  const bool listens = lwip_fcntl(listener, F_SETFL, O_NONBLOCK) == 0 &&
                       lwip_bind(listener, reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0 &&
                       lwip_listen(listener, 1) == 0;
  if (!listens) stopListening();
  return listens;
}

void stopListening() { lwip_close(listener); }

bool accept(size_t connection, uint32_t& address) {
  sockaddr_in peer{};
  socklen_t length = sizeof peer;
  const int descriptor = lwip_accept(listener, reinterpret_cast<sockaddr*>(&peer), &length);
  if (descriptor < 0) return false;
  sockets[connection] = descriptor;
  address = peer.sin_addr.s_addr;
  // So that a close does not wait for unsent bytes either.
  lwip_fcntl(descriptor, F_SETFL, O_NONBLOCK);
  setOption(descriptor, IPPROTO_TCP, TCP_NODELAY, 1);
  setOption(descriptor, SOL_SOCKET, SO_KEEPALIVE, 1);
  setOption(descriptor, IPPROTO_TCP, TCP_KEEPIDLE, kKeepAliveSeconds);
  setOption(descriptor, IPPROTO_TCP, TCP_KEEPINTVL, kProbeSeconds);
  setOption(descriptor, IPPROTO_TCP, TCP_KEEPCNT, kProbes);
  return true;
}

size_t receive(size_t connection, char* buffer, size_t capacity) {
  const ssize_t result = lwip_recv(sockets[connection], buffer, capacity, 0);
  return result == 0 ? kClosed : countOf(result);
}

size_t send(size_t connection, std::string_view bytes) {
  return countOf(lwip_send(sockets[connection], bytes.data(), bytes.size(), 0));
}

void close(size_t connection) { lwip_close(sockets[connection]); }

}  // namespace espalier::modules::console::wires

#endif
