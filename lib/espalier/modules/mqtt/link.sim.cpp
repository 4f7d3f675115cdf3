#include "link.h"

#include <espalier/chip.h>
#include <espalier/sim.h>

// sim.ts answers these calls.
namespace espalier::modules::mqtt::link {
namespace {

using std::to_string;

/// Messages arrive in parts, as they do on a board.
constexpr size_t kPieceSize = 536;

std::string message;
bool ready = false;

}  // namespace

uint64_t serialNumber() { return macAddress(); }

void open(const Login& login) {
  sim::call("mqtt.open",
            {login.host, to_string(login.port), login.clientId, login.username ? login.username : "",
             login.password ? login.password : "", login.willTopic, login.will, to_string(kKeepAliveSeconds)});
}

void close() { sim::call("mqtt.close"); }

Status poll() {
  const auto news = sim::call("mqtt.poll");
  ready = news[1] == "true";
  for (size_t i = 2; i + 2 < news.size(); i += 3) {
    const std::string_view payload = news[i + 1];
    for (size_t offset = 0; offset == 0 || offset < payload.size(); offset += kPieceSize)
      deliver({news[i], payload.substr(offset, kPieceSize), offset, payload.size(), news[i + 2] == "true"});
  }
  if (news[0] == "open") return Status::Open;
  if (news[0] == "busy") return Status::Busy;
  return news[0] == "refused" ? Status::Refused : Status::Closed;
}

bool isReady() { return ready; }

char* reserve(size_t size) {
  message.assign(size, 0);
  return message.data();
}

bool send(Action action, size_t payloadSize) {
  const std::string_view topic = message.c_str();
  const std::string_view payload(message.data() + topic.size() + 1, payloadSize);
  const auto answer = action >= Action::Subscribe
                          ? sim::call(action == Action::Subscribe ? "mqtt.subscribe" : "mqtt.unsubscribe", {topic})
                          : sim::call("mqtt.publish", {topic, payload, action == Action::Retain ? "true" : "false"});
  ready = answer[0] == "true";
  return true;
}

}  // namespace espalier::modules::mqtt::link
