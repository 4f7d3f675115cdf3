// /ws on ESPAsyncWebServer. Firmware without modules does not link this.
#ifdef ARDUINO

#include <atomic>
#include <memory>
#include <utility>
#include <vector>

#include "../../channel.h"
#include "../../live/sockets.h"
#include "async_call.h"

namespace espalier::port {
namespace {

constexpr size_t kMessageStep = 256;
// What the server takes from the heap to queue a message.
constexpr size_t kQueueingBytes = 768;

AsyncWebSocketSharedBuffer message;
bool messageIsCut = false;

struct {
  uint32_t client = 0;
  // The server holds a message until it has been sent. So this tells when, without a look at a client, which the
  // server's task may delete at any time.
  std::weak_ptr<std::vector<uint8_t>> message;
  std::atomic<uint32_t> dropped{0};
} underWay[ESPALIER_MAX_CLIENTS];

// Closing deletes a client at once, so only the server's task may do it. No close frame is sent: one would wait
// behind the message that the client is not reading.
void onPoll(void* socket, AsyncClient* connection) {
  auto& client = *static_cast<AsyncWebSocketClient*>(socket);
  for (const auto& seat : underWay) {
    if (seat.dropped.load() == client.id()) return connection->close();
  }
  client._onPoll();
}

void onEvent(AsyncWebSocket*, AsyncWebSocketClient* client, AwsEventType type, void* request, uint8_t*, size_t) {
  if (type == WS_EVT_DISCONNECT) core::live::leave(client->id());
  if (type != WS_EVT_CONNECT) return;
  client->client()->onPoll(onPoll, client);
  const Call* call = Call::of(static_cast<AsyncWebServerRequest*>(request));
  if (!call || !core::live::join(client->id(), call->exchange.grant())) client->close(core::live::kTryAgainLater);
}

// A container that finds no memory restarts the chip, so the heap is asked first.
bool growMessage() {
  const size_t capacity = (message ? message->capacity() : 0) + kMessageStep;
  void* volatile trial = malloc(capacity + kQueueingBytes);
  if (!trial) return false;
  free(trial);
  if (!message) message = std::make_shared<std::vector<uint8_t>>();
  message->reserve(capacity);
  return true;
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
  const bool isFull = !message || message->size() == message->capacity();
  messageIsCut = messageIsCut || (isFull && !growMessage());
  if (!messageIsCut) message->push_back(static_cast<uint8_t>(c));
}

bool sendMessage(size_t seat, uint32_t client) {
  const AsyncWebSocketSharedBuffer whole = std::move(message);
  underWay[seat].client = client;
  underWay[seat].message = whole;
  return !std::exchange(messageIsCut, false) && endpoint().text(client, whole);
}

void dropSocket(uint32_t client) {
  for (auto& seat : underWay) {
    if (seat.client == client) seat.dropped.store(client);
  }
}

}  // namespace espalier::port

#endif
