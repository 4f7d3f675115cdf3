#include "session.h"

#include <espalier/log.h>
#include <espalier/text.h>

#include <atomic>

#include "discovery.h"
#include "inbox.h"
#include "items.h"
#include "logs.h"
#include "outgoing.h"
#include "requests.h"
#include "topics.h"
#include "values.h"

namespace espalier::modules::mqtt {
namespace {

/// Something that the link's task tells `loop()`. Several times may count as one.
class Signal {
 public:
  void raise() { raised_ = raised_ + 1; }
  bool take() {
    const uint32_t before = seen_;
    seen_ = raised_;
    return seen_ != before;
  }

 private:
  std::atomic<uint32_t> raised_;
  uint32_t seen_;
};

Inbox inbox;
Signal assistantStarted;
Signal heard;

// <base>, <base>/+, and <base>/+/…/set for each depth: with <base>/#, every value would come back.
constexpr size_t kRequestFilters = 2 + Field::kMaxDepth;
constexpr size_t kGreetingSteps = kRequestFilters + 2;
constexpr size_t kJobs = kUsesLogs ? 4 : 3;
constexpr size_t kJobsPerTurn = 2 * kJobs;

size_t greeted = 0;
size_t nextJob = 0;

void writeFilter(Writer& out, size_t index) {
  if (index == kRequestFilters) {
    out.text(topics.prefix).text(ESPALIER_TEXT("/status"));
    return;
  }
  out.text(topics.base);
  for (size_t level = 0; level < (index < 2 ? index : index - 1); level++) out.put('/').put('+');
  if (index >= 2) out.text(ESPALIER_TEXT("/set"));
}

/// Whoever sees "online" can send requests at once.
bool greet() {
  if (greeted == kRequestFilters && !topics.discovery) return true;
  if (greeted <= kRequestFilters)
    return sendEmpty(link::Action::Subscribe, [](Writer& out) { writeFilter(out, greeted); });
  return send(
      link::Action::Retain, [](Writer& out) { topics.writeStatus(out); },
      [](Writer& out) { out.text(ESPALIER_TEXT("online")); });
}

bool handle(const Inbox::Message& message) {
  if (message.kind == Inbox::Kind::Request) return requests::serve(message.name, message.payload);
  if (message.kind == Inbox::Kind::Oversized)
    return requests::refuse(413, ESPALIER_TEXT("a topic has at most 127 bytes, and a payload 1024"), message.name);
  if (kUsesCollections) {
    const bool isEntity = message.kind == Inbox::Kind::LeftoverEntity;
    // An item may have come since the link's task looked.
    if (!(isEntity ? discovery::isLeftover : items::isLeftover)(message.name)) return true;
    if (isEntity) items::noteDiscovery();
  }
  return sendEmpty(link::Action::Retain, [&](Writer& out) { out.text(message.name); });
}

void reportLoss(int status, Text reason, uint32_t count) {
  char message[112];
  BufferWriter(message).text(reason).text(ESPALIER_TEXT(" (")).integer(count).put(')');
  requests::refuse(status, message);
}

/// Returns whether it has got on.
bool serveInbox() {
  if (Inbox::Message message; inbox.front(message)) {
    if (!handle(message)) return false;
    inbox.pop();
  } else if (const uint32_t skipped = inbox.takeLosses(Inbox::Loss::Skipped)) {
    // Not a 503, which invites the sender to write the old values again.
    reportLoss(409, ESPALIER_TEXT("writes were skipped, since newer ones to the same values followed"), skipped);
  } else if (const uint32_t dropped = inbox.takeLosses(Inbox::Loss::Request)) {
    reportLoss(503, ESPALIER_TEXT("requests came too fast, and some were dropped; send them again"), dropped);
  } else if (inbox.takeLosses(Inbox::Loss::LeftoverEntity)) {
    discovery::sweepAgain();
  } else if (kUsesCollections && inbox.takeLosses(Inbox::Loss::LeftoverValue)) {
    items::sweepAgain();
  } else {
    return false;
  }
  return true;
}

bool isAssistantStart(const link::Piece& first) {
  std::string_view topic = first.topic;
  const Text online = ESPALIER_TEXT("online");
  return text::equals(text::takeUntil(topic, '/'), topics.prefix) && text::equals(topic, ESPALIER_TEXT("status")) &&
         first.total == online.size() && text::startsWith(online, first.bytes);
}

void sort(const link::Piece& first) {
  std::string_view path;
  if (first.retained) {
    // The broker flags only what it kept from before the subscription. A request among that has had its turn.
    if (first.topic.size() > kMaxTopic) return;
    if (discovery::isLeftover(first.topic)) inbox.begin(Inbox::Kind::LeftoverEntity, first.topic, 0);
    if (kUsesCollections && items::isLeftover(first.topic)) inbox.begin(Inbox::Kind::LeftoverValue, first.topic, 0);
  } else if (topics.isRequest(first.topic, path)) {
    const bool fits = first.topic.size() <= kMaxTopic && first.total <= Inbox::kMaxPayload;
    fits ? inbox.begin(Inbox::Kind::Request, path, first.total)
         : inbox.begin(Inbox::Kind::Oversized, path.substr(0, Field::kMaxPath), 0);
  } else if (isAssistantStart(first)) {
    assistantStarted.raise();
  }
}

}  // namespace

void link::deliver(const Piece& piece) {
  if (piece.offset == 0) {
    inbox.abandon();
    sort(piece);
  }
  inbox.append(piece.bytes);
  heard.raise();
}

void session::reset() {
  requests::cancel();
  if (inbox.clear()) logLine(LogLevel::Warning, ESPALIER_TEXT("mqtt: requests were dropped with the connection"));
  assistantStarted.take();
  greeted = 0;
  values::markAll();
  discovery::announceAgain();
  discovery::sweepAgain();
}

bool session::turn() {
  while (greeted < kGreetingSteps) {
    if (!link::isReady()) return true;
    if (!greet()) return false;
    greeted++;
  }
  if (assistantStarted.take()) {
    discovery::announceAgain();
    values::markAll();
  }
  // The jobs take turns, so that none starves on a slow link.
  bool hasMore = heard.take();
  for (size_t count = 0; count < kJobsPerTurn && link::isReady(); count++) {
    hasMore |= nextJob == 0                ? serveInbox()
               : nextJob == 1              ? values::publishNext()
               : kUsesLogs && nextJob == 3 ? logs::publishNext()
                                           : discovery::sendNext();
    nextJob = (nextJob + 1) % kJobs;
  }
  return hasMore || !link::isReady();
}

}  // namespace espalier::modules::mqtt
