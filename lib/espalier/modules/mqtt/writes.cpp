#include "writes.h"

#include <espalier/fields.h>
#include <espalier/json.h>
#include <espalier/text.h>

namespace espalier::modules::mqtt::writes {
namespace {

/// A write that leaves out a secret keeps that of the write before it.
bool holdsSecret(const Field& field) {
  if (field.isSecret()) return true;
  if (field.kind() == Field::Kind::Array) return holdsSecret(field.find("0"));
  for (const Field& member : field) {
    if (holdsSecret(member)) return true;
  }
  return false;
}

bool isReplacedWhole(const Field& field) {
  return field.hasSettings() && field.kind() < Field::Kind::Group && !holdsSecret(field);
}

/// What a `cmd` can mean. `device`, or a member such as `"hc": 2`, may lead into any group below.
struct Meanings {
  void collect(const Field& group, std::string_view cmd) {
    if (group.kind() != Field::Kind::Group) return;
    if (const Field field = group.find(cmd)) (isReplacedWhole(field) ? setting : other) = true;
    for (const Field& member : group) collect(member, cmd);
  }

  bool setting = false;
  bool other = false;
};

JsonValue either(const JsonValue& object, Text name, Text alias) { return object[name] ? object[name] : object[alias]; }

}  // namespace

bool isToSetting(std::string_view path) { return isReplacedWhole(Field::root().find(path)); }

std::string_view findValue(std::string_view path, std::string_view payload) {
  if (isToSetting(path)) return payload;
  const JsonValue body = JsonValue::parse(payload);
  const auto cmd = either(body, ESPALIER_TEXT("cmd"), ESPALIER_TEXT("entity")).text<Field::kMaxPath>();
  Meanings meanings;
  if (cmd) meanings.collect(Field::root().find(path), *cmd);
  if (!meanings.setting || meanings.other) return {};
  return either(body, ESPALIER_TEXT("value"), ESPALIER_TEXT("data")).source();
}

}  // namespace espalier::modules::mqtt::writes
