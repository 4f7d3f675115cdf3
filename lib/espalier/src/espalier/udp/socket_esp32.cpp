// lwIP's sockets serve Arduino and ESP-IDF alike. WiFiUDP would keep a buffer of 1,460 bytes, and take more to poll.
#if defined(ESP_PLATFORM) && !defined(ESPALIER_SIM)

#include <arpa/inet.h>
#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include "socket.h"

namespace espalier::port {
namespace {

int descriptorOf(intptr_t handle) { return static_cast<int>(handle - 1); }

intptr_t openUdp() {
  const int descriptor = socket(AF_INET, SOCK_DGRAM, 0);
  const int on = 1;
  if (descriptor >= 0) setsockopt(descriptor, SOL_SOCKET, SO_BROADCAST, &on, sizeof on);
  return descriptor + 1;
}

sockaddr_in socketAddressOf(UdpPeer peer) {
  sockaddr_in address{};
  address.sin_family = AF_INET;
  address.sin_port = htons(peer.port);
  address.sin_addr.s_addr = htonl(peer.address);
  return address;
}

}  // namespace

bool UdpSocket::send(UdpPeer to, std::string_view bytes) {
  if (!handle_) handle_ = openUdp();
  const sockaddr_in address = socketAddressOf(to);
  return handle_ && sendto(descriptorOf(handle_), bytes.data(), bytes.size(), MSG_DONTWAIT,
                           reinterpret_cast<const sockaddr*>(&address), sizeof address) >= 0;
}

bool UdpSocket::listen(uint16_t port) {
  close();
  handle_ = openUdp();
  const sockaddr_in address = socketAddressOf({0, port});
  if (handle_ && bind(descriptorOf(handle_), reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0) close();
  return handle_ != 0;
}

size_t UdpSocket::receive(char* buffer, size_t capacity, UdpPeer& sender) {
  if (!handle_) return 0;
  sockaddr_in address{};
  socklen_t length = sizeof address;
  const ssize_t size =
      recvfrom(descriptorOf(handle_), buffer, capacity, MSG_DONTWAIT, reinterpret_cast<sockaddr*>(&address), &length);
  if (size <= 0) return 0;
  sender = {ntohl(address.sin_addr.s_addr), ntohs(address.sin_port)};
  return static_cast<size_t>(size);
}

void UdpSocket::close() {
  if (handle_) ::close(descriptorOf(handle_));
  handle_ = 0;
}

}  // namespace espalier::port

#endif
