#include "writes.h"

#include <espalier/fields.h>
#include <espalier/json.h>
#include <espalier/text.h>

#include "exposure.h"

namespace espalier::modules::mqtt::writes {
namespace {

/// A write that leaves out a secret keeps that of the write before it.
bool isReplacedWhole(const Field& field) {
  return field.hasSettings() && field.kind() < Field::Kind::Group && !field.holdsSecret();
}

/// What a `cmd` can mean. `device`, or a member such as `"hc": 2`, may lead into any group below.
struct Meanings {
  void collect(const Field& group, std::string_view cmd) {
    if (group.kind() != Field::Kind::Group && !isItem(group)) return;
    if (const Field field = group.find(cmd)) (isReplacedWhole(field) ? setting : other) = true;
    for (const Field& member : group) collect(member, cmd);
  }

  bool setting = false;
  bool other = false;
};

JsonValue either(const JsonValue& object, Text name, Text alias) { return object[name] ? object[name] : object[alias]; }

/// The first setting that a merge patch of an item replaces.
std::string_view findInPatch(const Field& item, const JsonValue& patch) {
  for (const Field& member : item) {
    const JsonValue value = patch[member.name()];
    if (value && value.kind() != JsonValue::Kind::Object && isReplacedWhole(member)) return value.source();
  }
  return {};
}

}  // namespace

bool isToSetting(std::string_view path) { return isReplacedWhole(Field::root().find(path)); }

std::string_view findValue(std::string_view path, std::string_view payload) {
  if (isToSetting(path)) return payload;
  const JsonValue body = JsonValue::parse(payload);
  const auto cmd = either(body, ESPALIER_TEXT("cmd"), ESPALIER_TEXT("entity")).text<Field::kMaxPath>();
  const Field target = Field::root().find(path);
  if (isItem(target) && !cmd) return findInPatch(target, body);
  Meanings meanings;
  if (cmd) meanings.collect(target, *cmd);
  if (!meanings.setting || meanings.other) return {};
  return either(body, ESPALIER_TEXT("value"), ESPALIER_TEXT("data")).source();
}

}  // namespace espalier::modules::mqtt::writes
