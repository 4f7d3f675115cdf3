// /ws on ESPAsyncWebServer. Firmware without modules does not link this.
#ifdef ARDUINO

#include <memory>
#include <vector>

#include "../../channel.h"
#include "../../live/sockets.h"
#include "async_connection.h"

namespace espalier::port {
namespace {

AsyncWebSocketSharedBuffer message;
// The server holds a message until it has been sent. So this tells when, without a look at a client, which the
// server's task may delete at any time.
struct {
  uint32_t client;
  std::weak_ptr<std::vector<uint8_t>> message;
} underWay[ESPALIER_MAX_CLIENTS];

void onEvent(AsyncWebSocket*, AsyncWebSocketClient* client, AwsEventType type, void*, uint8_t*, size_t) {
  if (type == WS_EVT_CONNECT && !core::live::join(client->id())) client->close(core::live::kTryAgainLater);
  if (type == WS_EVT_DISCONNECT) core::live::leave(client->id());
}

// It is not added to the server, so that every handshake passes the core's checks first.
AsyncWebSocket& endpoint() {
  static AsyncWebSocket socket("/ws", onEvent);
  return socket;
}

}  // namespace

void acceptSocket(Connection& connection) {
  endpoint().handleRequest(&static_cast<AsyncConnection&>(connection).request());
}

bool socketIsReady(size_t seat, uint32_t client) {
  return underWay[seat].client != client || underWay[seat].message.expired();
}

void appendToMessage(char c) {
  if (!message) message = std::make_shared<std::vector<uint8_t>>();
  message->push_back(static_cast<uint8_t>(c));
}

bool sendMessage(size_t seat, uint32_t client) {
  underWay[seat] = {client, message};
  return endpoint().text(client, std::move(message));
}

void dropSocket(uint32_t client) { endpoint().close(client); }

}  // namespace espalier::port

#endif
