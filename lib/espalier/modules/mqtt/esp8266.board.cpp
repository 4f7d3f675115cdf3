#ifdef ESP8266

#include <Arduino.h>
#include <ESPAsyncTCP.h>
#include <espMqttClient.h>
#include <espalier/clock.h>
#include <espalier/fields.h>
#include <lwip/pbuf.h>

#include <new>

#include "link.h"

namespace espalier::modules::mqtt::link {
namespace {

/// Longer than lwIP takes to give up a name or a connection.
constexpr uint32_t kLongestOpeningMs = 60000;

/// espMqttClient's own transports do not serve: one waits in `connect`, and the other cannot close on this chip and
/// runs the client in the network's callbacks. This one leaves packets with lwIP until `loop()` reads them, so the TCP
/// window bounds what waits.
class Socket final : public espMqttClientInternals::Transport {
 public:
  Socket() {
    tcp_.onConnect([this](void*, AsyncClient*) {
      opening_ = false;
      tcp_.setNoDelay(true);
    });
    tcp_.onDisconnect([this](void*, AsyncClient*) { opening_ = false; });
    tcp_.onPacket([this](void*, AsyncClient*, pbuf* packet) {
      pbuf** end = &waiting_;
      while (*end) end = &(*end)->next;
      *end = packet;
    });
  }

  bool connect(IPAddress, uint16_t) override { return false; }

  bool connect(const char* host, uint16_t port) override {
    stop();
    beganAt_ = nowMs();
    return opening_ = tcp_.connect(host, port);
  }

  size_t write(const uint8_t* bytes, size_t size) override {
    const size_t taken = tcp_.add(reinterpret_cast<const char*>(bytes), size, ASYNC_WRITE_FLAG_COPY);
    if (taken) tcp_.send();
    return taken;
  }

  int read(uint8_t* buffer, size_t size) override {
    if (!waiting_) return 0;
    const size_t count = std::min<size_t>(size, waiting_->len - offset_);
    memcpy(buffer, static_cast<const uint8_t*>(waiting_->payload) + offset_, count);
    offset_ += count;
    if (offset_ == waiting_->len) dropFirst();
    return static_cast<int>(count);
  }

  void stop() override {
    tcp_.close(true);
    while (waiting_) dropFirst();
  }

  // A broker that refuses a login closes at once, and its reason has yet to be read.
  bool connected() override { return tcp_.connected() || waiting_; }

  bool disconnected() override { return !isOpening() && !connected(); }

  /// An attempt cannot be called off, so the next has to wait for it.
  bool isOpening() const { return opening_ && nowMs() - beganAt_ < kLongestOpeningMs; }

 private:
  void dropFirst() {
    pbuf* packet = waiting_;
    waiting_ = packet->next;
    packet->next = nullptr;
    offset_ = 0;
    if (tcp_.connected()) return tcp_.ackPacket(packet);
    pbuf_free(packet);
  }

  AsyncClient tcp_;
  pbuf* waiting_ = nullptr;
  size_t offset_ = 0;
  uint32_t beganAt_ = 0;
  bool opening_ = false;
};

class Client final : public MqttClientSetup<Client> {
 public:
  Client() : MqttClientSetup(espMqttClientTypes::UseInternalTask::NO) {
    _transport = &socket;
    setKeepAlive(kKeepAliveSeconds);
    onDisconnect([this](espMqttClientTypes::DisconnectReason reason) {
      refused = reason > espMqttClientTypes::DisconnectReason::USER_OK &&
                reason <= espMqttClientTypes::DisconnectReason::MQTT_NOT_AUTHORIZED;
    });
    onMessage([](const espMqttClientTypes::MessageProperties& properties, const char* topic, const uint8_t* bytes,
                 size_t size, size_t offset, size_t total) {
      deliver({topic, {reinterpret_cast<const char*>(bytes), size}, offset, total, properties.retain});
    });
  }

  Socket socket;
  bool refused = false;
  bool closing = false;
};

/// Made when a broker is first named, since it takes 2 kB, and then kept, since lwIP may still call back.
Client* client = nullptr;
char* reserved = nullptr;

}  // namespace

uint64_t serialNumber() { return ESP.getChipId(); }

// The client keeps the texts' addresses, but has used them all by the end of its first turn.
void open(const Login& login) {
  if (!client) client = new (std::nothrow) Client;
  if (!client) return;
  client->refused = client->closing = false;
  client->setServer(login.host, login.port).setClientId(login.clientId).setCredentials(login.username, login.password);
  client->setWill(login.willTopic, 0, true, login.will);
  if (client->connect()) client->loop();
}

void close() {
  if (client) client->closing = true;
}

Status poll() {
  if (!client) return Status::Closed;
  // By force, so without a DISCONNECT.
  if (client->closing && !client->socket.isOpening()) client->disconnect(true);
  client->loop();
  if (client->disconnected()) return client->refused ? Status::Refused : Status::Closed;
  return client->connected() ? Status::Open : Status::Busy;
}

bool isReady() { return client && client->connected() && client->queueSize() == 0; }

char* reserve(size_t size) { return reserved = static_cast<char*>(malloc(size)); }

bool send(Action action, size_t payloadSize) {
  const char* topic = reserved;
  const auto* payload = reinterpret_cast<const uint8_t*>(topic + strlen(topic) + 1);
  const bool queued = action == Action::Subscribe ? client->subscribe(topic, 0)
                      : kUsesCollections && action == Action::Unsubscribe
                          ? client->unsubscribe(topic)
                          : client->publish(topic, 0, action == Action::Retain, payload, payloadSize);
  free(reserved);
  return queued;
}

}  // namespace espalier::modules::mqtt::link

#endif
