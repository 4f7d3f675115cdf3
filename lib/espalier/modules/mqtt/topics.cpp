#include "topics.h"

#include <espalier/text.h>

#include "exposure.h"
#include "link.h"

namespace espalier::modules::mqtt {
namespace {

/// A value that is itself called "set" is published on what looks like a request.
bool namesValue(std::string_view path) {
  Field field = Field::root();
  while (!path.empty()) {
    const std::string_view name = text::takeUntil(path, '/');
    field = isCollection(field) && isId(name) ? field.anyItem() : memberOfGroup(field, name);
  }
  return field.isEntity() && !field.hasCommands();
}

}  // namespace

Topics topics;

bool isId(std::string_view name) {
  uint32_t id = 0;
  return text::parseUnsigned(name, id) && id && name.front() != '0';
}

Field memberOfGroup(const Field& group, std::string_view name) {
  if (isCollection(group)) return isId(name) ? group.find(name) : Field();
  const Field member =
      (group.kind() == Field::Kind::Group || isItem(group)) && !name.empty() ? group.find(name) : Field();
  return text::equals(member.name(), name) ? member : Field();
}

void Topics::renew() {
  const uint64_t serial = link::serialNumber();
  char text[sizeof id];
  BufferWriter out(text);
  out.text(ESPALIER_TEXT("espalier-"));
  if (serial >> 24) out.hex(static_cast<uint32_t>(serial >> 24), 6);
  out.hex(static_cast<uint32_t>(serial & 0xFFFFFF), 6);
  id = out.view();
  base = config.base.empty() ? id.view() : config.base.view();
  prefix = config.discoveryPrefix;
  format = config.format;
  discovery = config.discovery;
}

Writer& Topics::writeOf(Writer& out, const Field& field) const {
  field.writePath(write(out, {}));
  return out;
}

Field Topics::subjectOf(const Field& field) const {
  if (format == Format::Single || isCollection(field)) return field;
  return kUsesCollections && field.item() ? field.item() : field.module();
}

Writer& Topics::writeStateOf(Writer& out, const Field& field) const {
  const Field subject = subjectOf(field);
  return writeOf(out, subject).text(subject == field ? Text() : ESPALIER_TEXT("/values"));
}

Writer& Topics::writeStatus(Writer& out) const { return write(out, ESPALIER_TEXT("status")); }

bool Topics::isRequest(std::string_view topic, std::string_view& path) const {
  if (!text::startsWith(topic, base)) return false;
  topic.remove_prefix(base.length());
  if (!topic.empty() && topic.front() != '/') return false;
  if (text::equals(topic, ESPALIER_TEXT("/status")) || text::equals(topic, ESPALIER_TEXT("/response"))) return false;
  if (text::endsWith(topic, ESPALIER_TEXT("/set"))) {
    if (namesValue({topic.data() + 1, topic.size() - 1})) return false;
    topic.remove_suffix(4);
  } else if (topic.find('/', 1) != std::string_view::npos) {
    return false;
  }
  if (!topic.empty()) topic.remove_prefix(1);
  path = topic;
  return true;
}

}  // namespace espalier::modules::mqtt
