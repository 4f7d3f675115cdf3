// What the mqtt module gets from a broker.
#include <espalier/firmware.h>
#include <espalier/modules/console.h>
#include <espalier/modules/mqtt.h>

#include "../../lib/espalier/modules/mqtt/link.h"
#include "../support/bare_port.h"
#include "target.h"

namespace espalier::modules::mqtt::link {
namespace {

Status status = Status::Closed;
std::vector<char> outgoing;
size_t sentCount = 0, answerCount = 0;

void settle() {
  for (int quiet = 0; quiet < 3; quiet++) {
    const size_t before = sentCount;
    bare::clockMs += 10;
    core::firmware.service->loop();
    if (sentCount != before) quiet = 0;
  }
}

/// The first line is the topic, with "!" in front for a retained message. The rest is the payload.
const fuzz::Target mqttTarget("mqtt", [](std::string_view input) {
  static const bool isSet = fuzz::post("/api/config/mqtt", R"({"host":"127.0.0.1","base":"b","interval":0})") == 200;
  REQUIRE(isSet && fuzz::post("/api/config", R"({"mix":null})") == 200);
  REQUIRE(fuzz::post("/api/config", R"({"mix":{"zones":[{"id":1},{"id":2,"name":"b"}]}})") == 200);
  settle();
  REQUIRE(state.connection == Connection::Connected);
  const Config before = config;
  const console::Config consoleBefore = console::config;

  const bool retained = core::startsWith(input, "!");
  input.remove_prefix(retained);
  const fuzz::Exact topic(core::takeUntil(input, '\n'));
  if (std::string_view(topic).find('\0') != std::string_view::npos) return;  // MQTT has no such topic
  const size_t step = 1 + topic.size() * 7 % 50;
  answerCount = 0;
  for (size_t at = 0; at == 0 || at < input.size(); at += step)
    deliver({at ? std::string_view() : topic, fuzz::Exact(input.substr(at, step)), at, input.size(), retained});
  settle();

  REQUIRE(answerCount <= !retained);
  REQUIRE(!memcmp(&before, &config, sizeof config) && !memcmp(&consoleBefore, &console::config, sizeof consoleBefore));
});

}  // namespace

uint64_t serialNumber() { return 1; }
void open(const Login&) { status = Status::Open; }
void close() { status = Status::Closed; }
Status poll() { return status; }
bool isReady() { return status == Status::Open; }

char* reserve(size_t size) {
  outgoing = std::vector<char>(size);
  return outgoing.data();
}

bool send(Action, size_t payloadSize) {
  const std::string_view topic = outgoing.data();
  sentCount++;
  if (topic != "b/response") return true;
  answerCount++;
  REQUIRE(fuzz::isJson({outgoing.data() + topic.size() + 1, payloadSize}));
  return true;
}

}  // namespace espalier::modules::mqtt::link
