#include "items.h"

#include <espalier/clock.h>
#include <espalier/text.h>

#include "discovery.h"
#include "exposure.h"
#include "outgoing.h"
#include "topics.h"
#include "values.h"

namespace espalier::modules::mqtt::items {
namespace {

/// For the broker to send what it keeps. After that a subscription only brings the device's own values back.
constexpr uint32_t kListeningMs = 10000;
/// For Home Assistant to act on discovery. It needs the value of a reference again after new options, and logs an error
/// when the value of an entity that it still has is cleared.
constexpr uint32_t kSettlingMs = 2000;

enum class Sweep : uint8_t { None, Subscribing, Listening, Unsubscribing };

Sweep sweep = Sweep::None;
size_t sweepStep = 0;
uint32_t listeningSince = 0;
uint32_t announcedLabels = 0;
uint32_t discoveryAt = 0;
bool referencesDue = false;

template <typename Use>
void forEachCollection(const Use& use) {
  for (const Field& module : Field::root()) {
    for (const Field& member : module) {
      if (member.kind() == Field::Kind::Collection) use(member);
    }
  }
}

uint32_t sumOfLabels() {
  Crc32 sum;
  forEachCollection([&](const Field& collection) {
    for (const Field& item : collection) item.writeLabel(sum.put(0).integer(item.id()).put(0));
    sum.put(1);
  });
  return sum.value();
}

/// A filter for each value, since a wider one would match requests, which a broker may then send twice.
void writeFilter(Writer& out, const Field& field) {
  if (field.kind() == Field::Kind::Item) {
    topics.writeOf(out, field.parent()).put('/').put('+');
  } else {
    writeFilter(out, field.parent());
    out.put('/').text(field.name());
  }
}

/// Counts `skipped` down over what has a topic: the item, for its JSON, and its values.
Field findPublished(const Field& field, size_t& skipped) {
  const bool hasTopic = field.kind() == Field::Kind::Item || (isOffered(field) && !field.hasCommands());
  if (hasTopic && skipped-- == 0) return field;
  if (field.isEntity()) return {};
  for (const Field& member : field) {
    if (const Field found = findPublished(member, skipped)) return found;
  }
  return {};
}

bool sweepNext() {
  if (sweep == Sweep::Listening && nowMs() - listeningSince >= kListeningMs) sweep = Sweep::Unsubscribing;
  if (sweep == Sweep::None || sweep == Sweep::Listening) return false;
  Field field;
  size_t skipped = sweepStep;
  forEachCollection([&](const Field& collection) {
    if (!field) field = findPublished(collection.anyItem(), skipped);
  });
  if (!field) {
    sweep = sweep == Sweep::Subscribing ? Sweep::Listening : Sweep::None;
    sweepStep = 0;
    listeningSince = nowMs();
    return false;
  }
  const auto write = [&](Writer& out) {
    writeFilter(out, field);
    if (field.kind() == Field::Kind::Item) out.text(ESPALIER_TEXT("/values"));
  };
  // An id has up to four bytes more than the plus sign.
  const bool fits = sizeOf(write) + 4 <= kMaxTopic;
  const link::Action action = sweep == Sweep::Subscribing ? link::Action::Subscribe : link::Action::Unsubscribe;
  if (fits && !sendEmpty(action, write)) return false;
  sweepStep++;
  return true;
}

}  // namespace

void noteChange(const Field& field) {
  const bool isList = field.kind() == Field::Kind::Collection;
  if (isList) discovery::sweepAgain();
  const bool mayBeLabel = field.kind() == Field::Kind::String && field.hasSettings() && field.item();
  if ((isList || mayBeLabel) && sumOfLabels() != announcedLabels) discovery::announceAgain();
}

void noteAnnouncing() { announcedLabels = sumOfLabels(); }

void noteDiscovery() {
  discoveryAt = nowMs();
  referencesDue = topics.discovery;
}

void sweepAgain() {
  sweep = Sweep::Subscribing;
  sweepStep = 0;
}

bool sendNext() {
  if (nowMs() - discoveryAt < kSettlingMs) return false;
  if (referencesDue) {
    referencesDue = false;
    for (Field field = Field::root().nextEntity(); field; field = field.nextEntity()) {
      if (field.referred()) values::mark(field);
    }
  }
  return sweepNext();
}

bool isLeftover(std::string_view topic) {
  if (!text::startsWith(topic, topics.base)) return false;
  topic.remove_prefix(topics.base.length());
  if (!text::takeUntil(topic, '/').empty()) return false;
  const Field module = memberOfGroup(Field::root(), text::takeUntil(topic, '/'));
  const Field collection = memberOfGroup(module, text::takeUntil(topic, '/'));
  const std::string_view id = text::takeUntil(topic, '/');
  if (collection.kind() != Field::Kind::Collection || !isId(id) || collection.find(id)) return false;
  // A retained request is its sender's.
  Field field = collection.anyItem();
  if (text::equals(topic, ESPALIER_TEXT("values"))) return true;
  while (!topic.empty()) field = memberOfGroup(field, text::takeUntil(topic, '/'));
  return field.isEntity();
}

}  // namespace espalier::modules::mqtt::items
