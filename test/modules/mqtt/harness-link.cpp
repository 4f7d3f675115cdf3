// A link that the harness drives through the module "wire", without heap and with the harness's clock.
#include <espalier/modules/wire.h>
#include <espalier/port.h>

#include "link.h"

namespace wire = espalier::modules::wire;

namespace espalier::modules::mqtt::link {
namespace {

Status status = Status::Closed;
char message[8192];
uint64_t freeAt = 0;

}  // namespace

uint64_t serialNumber() { return 0xA1B2C3D4E580; }

void open(const Login&) {
  wire::state.opens.push(nowMs());
  status = Status::Busy;
}

void close() { status = Status::Closed; }

Status poll() {
  if (status != Status::Closed) status = wire::config.up ? Status::Open : Status::Closed;
  return status;
}

bool isReady() { return status == Status::Open && !wire::config.stalled && uptimeMs() >= freeAt; }
char* reserve(size_t size) { return size <= wire::config.memory ? message : nullptr; }

bool send(Action action, size_t payloadSize) {
  const std::string_view topic = message;
  freeAt = uptimeMs() + wire::config.messageMs;
  if (action >= Action::Subscribe) return true;
  wire::SentItem item;
  item.topic = topic;
  item.payload = std::string_view(message + topic.size() + 1, payloadSize);
  wire::state.sent.push(item);
  return true;
}

}  // namespace espalier::modules::mqtt::link

class Wire final : public wire::Module {
  espalier::Result onForget() override {
    wire::state.sent.clear();
    return {};
  }

  /// The payload comes in pieces of `step` bytes, up to `cut`.
  espalier::Result onArrive(const wire::ArriveArgs& args) override {
    const std::string_view payload = args.payload;
    for (size_t at = 0; at == 0 || at < std::min<size_t>(payload.size(), args.cut); at += args.step) {
      espalier::modules::mqtt::link::deliver({at ? std::string_view() : args.topic.view(),
                                              payload.substr(at, args.step), at, payload.size(), args.retained});
    }
    return {};
  }
};

static Wire wireModule;
