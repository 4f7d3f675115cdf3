#include "discovery.h"

#include <espalier/device.h>
#include <espalier/text.h>

#include "entity.h"
#include "items.h"
#include "outgoing.h"
#include "topics.h"

namespace espalier::modules::mqtt::discovery {
namespace {

Field next;
bool sweepDue = false;
uint32_t announcedName = 0;

void writeTopic(Writer& out, const Field& field) {
  out.text(topics.prefix).put('/').text(entity::componentOf(field)).put('/').text(topics.id).put('/');
  entity::writeObjectId(out, field);
  out.text(ESPALIER_TEXT("/config"));
}

bool isAnnounced(const Field& field) {
  return topics.discovery && !entity::componentOf(field).empty() &&
         sizeOf([&](Writer& out) { writeTopic(out, field); }) <= kMaxTopic;
}

void noticeNewName() {
  Crc32 name;
  name.text(deviceName());
  if (name.value() != announcedName) announceAgain();
  announcedName = name.value();
}

}  // namespace

void announceAgain() {
  next = Field::root().nextEntity();
  if (kUsesCollections) items::noteAnnouncing();
}

void sweepAgain() {
  sweepDue = true;
  if (kUsesCollections) items::sweepAgain();
}

bool sendNext() {
  noticeNewName();
  for (; next; next = next.nextEntity()) {
    const Field& field = next;
    const auto write = [&](Writer& out) { entity::writeConfig(out, field); };
    if (kUsesCollections && field.presence() == Field::Presence::Gone) continue;
    if (!isAnnounced(field) || sizeOf(write) > kMaxOutgoing) continue;
    if (!send(link::Action::Retain, [&](Writer& out) { writeTopic(out, field); }, write)) return false;
    if (kUsesCollections) items::noteDiscovery();
    next = next.nextEntity();
    return true;
  }
  if (kUsesCollections && !sweepDue) return items::sendNext();
  if (kUsesCollections) items::noteDiscovery();
  // Any prefix will do, since it may have been another.
  sweepDue = sweepDue && !sendEmpty(link::Action::Subscribe, [](Writer& out) {
               out.text(ESPALIER_TEXT("+/+/")).text(topics.id).text(ESPALIER_TEXT("/+/config"));
             });
  return false;
}

bool isLeftover(std::string_view topic) {
  const std::string_view prefix = text::takeUntil(topic, '/');
  const std::string_view component = text::takeUntil(topic, '/');
  const std::string_view id = text::takeUntil(topic, '/');
  const std::string_view object = text::takeUntil(topic, '/');
  if (topics.id != id || !text::equals(topic, ESPALIER_TEXT("config")) || !entity::isComponent(component)) return false;
  const Field field = entity::findByObjectId(object);
  return !field || topics.prefix != prefix || !isAnnounced(field) ||
         !text::equals(component, entity::componentOf(field));
}

}  // namespace espalier::modules::mqtt::discovery
