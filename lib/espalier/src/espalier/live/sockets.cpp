#include "sockets.h"

#include <atomic>

#include "../calls/info.h"
#include "../channel.h"
#include "../logs/reports.h"
#include "../port.h"
#include "../storage/settings.h"
#include "changes.h"
#include "history.h"

namespace espalier {
namespace {

Channel* firstChannel = nullptr;

}  // namespace

Channel::Channel(Role audience) : next_(firstChannel), audience_(audience) { firstChannel = this; }
Channel* ChannelAccess::first() { return firstChannel; }

namespace core::live {
namespace {

static_assert(ESPALIER_MAX_CLIENTS >= 1 && ESPALIER_MAX_CLIENTS <= 8, "ESPALIER_MAX_CLIENTS is from 1 to 8");

constexpr uint32_t kRoundMs = 100;
constexpr uint32_t kBeatMs = 5000;
constexpr uint32_t kPingMs = 2000;
constexpr uint32_t kPongTimeoutMs = 10000;
// The most that one pass adds to a client's silence. What held up loop() may have held up its pong too.
constexpr uint32_t kLongestPassMs = 2500;

struct Client {
  std::atomic<uint32_t> id{0};     // by the server's task
  std::atomic<uint32_t> epoch{0};  // these three are set before `id`
  std::atomic<uint32_t> credential{0};
  std::atomic<Role> role{Role::Guest};
  std::atomic<bool> hasPong{false};
  uint32_t startedId = 0;  // the client that the rest is about
  Grant grant;
  uint32_t sentAt = 0;
  uint32_t generation = 0;
  uint16_t silentMs = 0;  // since its last pong
  uint8_t turn = 0;
  bool awaitsPong = false;
  bool hasInfo = false;
  bool synced = false;
  bool due = false;  // may have something to be sent in this round
};

Client clients[ESPALIER_MAX_CLIENTS];
uint32_t roundAt = 0;
uint32_t passAt = 0;

class Message final : public Writer {
 public:
  size_t size = 0;

 private:
  void accept(char c) override {
    size++;
    port::appendToMessage(c);
  }
};

Client* clientWith(uint32_t id) {
  for (Client& client : clients) {
    if (client.id.load() == id) return &client;
  }
  return nullptr;
}

void startClient(size_t index, uint32_t id) {
  Client& client = clients[index];
  client.startedId = id;
  client.grant = {{client.role.load(), client.credential.load()}, client.epoch.load(), Access::State};
  client.sentAt = nowMs();
  client.silentMs = 0;
  client.hasInfo = client.synced = client.awaitsPong = false;
  client.due = true;
  markAllUnsent(index);
  rewindHistories(index);
  if (hasLogs()) logs::markUnsent(index);
  for (Channel* channel = ChannelAccess::first(); channel; channel = ChannelAccess::next(*channel)) {
    ChannelAccess::cursor(*channel, index) = 0;
  }
}

void writeFromChannels(Message& out, size_t index, Role role) {
  for (Channel* channel = ChannelAccess::first(); channel && !out.size; channel = ChannelAccess::next(*channel)) {
    ChannelAccess::writeNext(*channel, out, index, role);
  }
}

void writeNext(Message& out, size_t index) {
  Client& client = clients[index];
  const Role role = client.grant.caller.role;
  if (!client.hasInfo || client.generation != settings::generation()) {
    client.hasInfo = true;
    client.generation = settings::generation();
    writeInfo(out.text(ESPALIER_TEXT("{\"type\":\"info\",\"info\":")), role);
    out.put('}');
    return;
  }
  if (!client.synced) {
    if (writeChanges(out, index, role, out.size, true)) return;
    client.synced = true;
    out.text(ESPALIER_TEXT("{\"type\":\"synced\"}"));
    return;
  }
  if (hasLogs()) logs::writeNotice(out, index, role);
  // In turns, so that state which never rests cannot keep the others from a slow client.
  for (int tried = 0; tried < 3 && !out.size; tried++) {
    client.turn = static_cast<uint8_t>((client.turn + 1) % 3);
    if (client.turn == 0) writeChanges(out, index, role, out.size, false);
    if (client.turn == 1) writeHistory(out, index, role);
    if (client.turn == 2) writeFromChannels(out, index, role);
  }
  if (!out.size && nowMs() - client.sentAt >= kBeatMs) out.text(ESPALIER_TEXT("{\"type\":\"beat\"}"));
}

/// Whether the client still reads. That a message has left says nothing: TCP's buffers hold hours of beats.
bool isResponsive(size_t index, uint32_t passMs) {
  Client& client = clients[index];
  if (client.awaitsPong && client.hasPong.load()) {
    client.awaitsPong = false;
    client.silentMs = 0;
  } else {
    client.silentMs = static_cast<uint16_t>(client.silentMs + passMs);
  }
  // A client whose message is stuck gets no ping, so pongs that it sends unasked cannot keep it.
  if (!client.awaitsPong && client.silentMs >= kPingMs && port::socketIsReady(index, client.startedId)) {
    client.hasPong.store(false);
    client.awaitsPong = port::pingSocket(client.startedId);
  }
  return client.silentMs < kPongTimeoutMs;
}

/// Returns false when the client has to go. It connects again, and so is sent everything anew.
bool serve(size_t index) {
  Client& client = clients[index];
  if (!renew(client.grant)) return false;
  if (!port::socketIsReady(index, client.startedId)) return true;
  Message message;
  if (client.due) writeNext(message, index);
  client.due = message.size != 0;
  if (!client.due) return true;
  client.sentAt = nowMs();
  return port::sendMessage(index, client.startedId);
}

}  // namespace

bool addClient(uint32_t id, const Grant& grant) {
  Client* client = clientWith(0);
  if (!client) return false;
  client->epoch.store(grant.epoch);
  client->credential.store(grant.caller.credential);
  client->role.store(grant.caller.role);
  client->id.store(id);
  return true;
}

void removeClient(uint32_t id) {
  if (Client* client = clientWith(id)) client->id.store(0);
}

bool hasClient(uint32_t id) { return clientWith(id); }

void notePong(uint32_t id) {
  if (Client* client = clientWith(id)) client->hasPong.store(true);
}

bool clientsLag() {
  for (const Client& client : clients) {
    if (client.id.load() && (client.due || client.id.load() != client.startedId)) return true;
  }
  return false;
}

void push() {
  const uint32_t now = nowMs();
  const uint32_t passMs = now - passAt < kLongestPassMs ? now - passAt : kLongestPassMs;
  passAt = now;
  if (nowMs() - roundAt >= kRoundMs) {
    roundAt = nowMs();
    sampleHistories();
    publishState();
    for (Client& client : clients) client.due = true;
  }
  for (size_t index = 0; index < ESPALIER_MAX_CLIENTS; index++) {
    const uint32_t id = clients[index].id.load();
    if (id == 0) continue;
    const bool isNew = id != clients[index].startedId;
    if (isNew) startClient(index, id);
    if (id != clients[index].id.load()) continue;  // replaced meanwhile, so that grant may be the next client's
    if ((isNew || isResponsive(index, passMs)) && serve(index)) continue;
    removeClient(id);
    port::dropSocket(id);
  }
}

}  // namespace core::live
}  // namespace espalier
