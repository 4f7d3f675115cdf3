#include "entity.h"

#include <espalier/device.h>
#include <espalier/text.h>

#include "classes.h"
#include "exposure.h"
#include "json_list.h"
#include "label.h"
#include "references.h"
#include "topics.h"

namespace espalier::modules::mqtt::entity {
namespace {

using Kind = Field::Kind;

enum class Component : uint8_t { None, Sensor, BinarySensor, Number, Select, Switch, Text, Button, Time, DateTime };

/// Home Assistant keeps no longer state.
constexpr int kMaxText = 255;

Text optionsOf(const Field& field) { return field.meta(ESPALIER_TEXT("options")); }

bool hasFormat(const Field& field, Text name) {
  return text::equals(inside(field.meta(ESPALIER_TEXT("format"))), name);
}

bool isTimeOfDay(const Field& field) { return kUsesTimesOfDay && hasFormat(field, ESPALIER_TEXT("time-of-day")); }
bool isTimestamp(const Field& field) { return kUsesTimestamps && hasFormat(field, ESPALIER_TEXT("timestamp")); }
/// No other array has options.
bool isFlags(const Field& field) { return kUsesFlags && field.kind() == Kind::Array && !optionsOf(field).empty(); }
bool isReference(const Field& field) { return kUsesCollections && field.referred().mayRead(Role::Viewer); }

bool needsArguments(const Field& command) {
  for (const Field& argument : command) {
    if (argument.isRequired()) return true;
  }
  return false;
}

Component choose(const Field& field) {
  if (!isOffered(field) || field.kind() == Kind::Object || isCollection(field)) return Component::None;
  if (field.kind() == Kind::Array && !isFlags(field)) return Component::None;
  if (field.hasState()) return field.kind() == Kind::Boolean ? Component::BinarySensor : Component::Sensor;
  if (!mayChange(field)) return Component::None;
  if (field.kind() == Kind::Command) return needsArguments(field) ? Component::None : Component::Button;
  if (field.kind() == Kind::Boolean) return Component::Switch;
  if (isTimeOfDay(field)) return Component::Time;
  if (isTimestamp(field)) return Component::DateTime;
  if (isFlags(field)) return Component::Text;
  if (field.kind() == Kind::String) return field.minimum() > kMaxText ? Component::None : Component::Text;
  if (!optionsOf(field).empty() || isReference(field)) return Component::Select;
  // It refuses a number that has no range.
  const Text least = field.meta(ESPALIER_TEXT("min"));
  return !least.empty() && text::equals(least, field.meta(ESPALIER_TEXT("max"))) ? Component::None : Component::Number;
}

Writer& key(Writer& out, Text name) { return out.put(',').quoted(name).put(':'); }

void copyMember(Writer& out, Text name, Text json) {
  if (!json.empty()) key(out, name).text(json);
}

/// The titles from the module's down, so that "Flow" of one circuit differs from that of another. In an item they
/// start with its label.
void writeTitles(Writer& out, const Field& field) {
  if (isItem(field)) return void(Label(field).writeEscaped(out));
  if (field.parent().parent()) {
    writeTitles(out, field.parent());
    out.put(' ');
  }
  out.text(inside(field.meta(ESPALIER_TEXT("title"))));
}

void writeLookup(Writer& out, const Field& field) {
  if (!field.parent().parent() || isItem(field)) return;
  writeLookup(out, field.parent());
  // Not `.name` or `['name']`, which for a missing "items" or "keys" would find a method.
  out.text(ESPALIER_TEXT(".get('")).text(field.name()).put('\'').put(')');
}

/// A template gives "None" for a value that is missing, which Home Assistant shows as unknown, but in a text box as
/// that word.
void writeReading(Writer& out, const Field& field, Component component) {
  const bool mayLack = field.mayBeMissing();
  topics.writeStateOf(key(out, ESPALIER_TEXT("state_topic")).put('"'), field).put('"');
  key(out, ESPALIER_TEXT("value_template")).text(ESPALIER_TEXT("\"{{ "));
  if (isReference(field)) References(field.referred()).writeToOption(out);
  out.put('(');
  if (topics.format == Format::Json) {
    writeLookup(out.text(ESPALIER_TEXT("value_json")), field);
  } else if (field.kind() < Kind::Choice || isFlags(field)) {
    out.text(ESPALIER_TEXT("value_json"));
  } else {
    out.text(mayLack ? ESPALIER_TEXT("None if value == 'null' else value") : ESPALIER_TEXT("value"));
  }
  out.put(')');
  if (mayLack && component == Component::Text) out.text(ESPALIER_TEXT(" | default('', true)"));
  if (isTimestamp(field)) out.text(ESPALIER_TEXT(" | multiply(0.001, None) | timestamp_utc(None)"));
  if (isFlags(field)) out.text(ESPALIER_TEXT(" | default([], true) | join(',')"));
  if (isFlags(field) || (field.kind() == Kind::String && field.maximum() > kMaxText))
    out.text(ESPALIER_TEXT(" | string | truncate(255, true, '', 0)"));
  out.text(ESPALIER_TEXT(" }}\""));
}

void writeOptions(Writer& out, const Field& field) {
  key(out, ESPALIER_TEXT("options"));
  if (field.kind() == Kind::Choice) {
    out.text(optionsOf(field));
    return;
  }
  // It takes only texts as options.
  char separator = '[';
  for (Text rest = inside(optionsOf(field)); !rest.empty(); separator = ',')
    out.put(separator).quoted(takeElement(rest));
  out.put(']');
}

/// The digits after the point in a step such as 0.25, or -1 when it has an exponent.
int decimalsOf(Text step) {
  int decimals = 0;
  for (size_t i = 0; i < step.size(); i++) {
    if (step[i] == 'e') return -1;
    if (step[i] == '.') decimals = static_cast<int>(step.size() - i - 1);
  }
  return decimals;
}

void writeRange(Writer& out, const Field& field) {
  // Left out, the range would be 1 to 100. The device's own bounds may be too wide to show.
  constexpr double kFar = 1e15;
  const Text least = field.meta(ESPALIER_TEXT("min"));
  const Text most = field.meta(ESPALIER_TEXT("max"));
  key(out, ESPALIER_TEXT("min"));
  least.empty() ? out.number(field.maximum() > -kFar ? -kFar : field.minimum()) : out.text(least);
  key(out, ESPALIER_TEXT("max"));
  most.empty() ? out.number(field.minimum() < kFar ? kFar : field.maximum()) : out.text(most);
  // It takes no step below 0.001.
  const Text step = field.meta(ESPALIER_TEXT("step"));
  const bool fits = !step.empty() && decimalsOf(step) >= 0 && !text::startsWith(step, ESPALIER_TEXT("0.000"));
  key(out, ESPALIER_TEXT("step"));
  fits ? out.text(step) : out.text(field.kind() == Kind::Number ? ESPALIER_TEXT("0.001") : ESPALIER_TEXT("1"));
}

void writeMeaning(Writer& out, const Field& field) {
  const Classes classes = classesOf(field);
  if (!classes.device.empty()) key(out, ESPALIER_TEXT("device_class")).quoted(classes.device);
  if (!classes.state.empty()) key(out, ESPALIER_TEXT("state_class")).quoted(classes.state);
  const Text unit = field.meta(ESPALIER_TEXT("unit"));
  if (field.kind() != Kind::Boolean && !inside(unit).empty())
    copyMember(out, ESPALIER_TEXT("unit_of_measurement"), unit);
}

void writeSensor(Writer& out, const Field& field) {
  if (field.kind() == Kind::String || isFlags(field)) return;
  if (isTimestamp(field)) return void(key(out, ESPALIER_TEXT("device_class")).quoted(ESPALIER_TEXT("timestamp")));
  if (field.kind() == Kind::Choice) {
    key(out, ESPALIER_TEXT("device_class")).quoted(ESPALIER_TEXT("enum"));
    return writeOptions(out, field);
  }
  writeMeaning(out, field);
  const Text step = field.meta(ESPALIER_TEXT("step"));
  if (!step.empty() && decimalsOf(step) >= 0)
    key(out, ESPALIER_TEXT("suggested_display_precision")).integer(decimalsOf(step));
}

void writeReferences(Writer& out, const Field& field) {
  const References references(field.referred());
  references.writeOptions(key(out, ESPALIER_TEXT("options")));
  references.writeToId(key(out, ESPALIER_TEXT("command_template")).put('"'));
  out.put('"');
}

void writeParticulars(Writer& out, const Field& field, Component component) {
  // Its pickers give ISO 8601, with seconds.
  if (isTimeOfDay(field) && component == Component::Time)
    return void(out.text(ESPALIER_TEXT(",\"command_template\":\"{{ (value | string)[:5] }}\"")));
  if (isTimestamp(field) && component == Component::DateTime)
    return void(out.text(ESPALIER_TEXT(",\"command_template\":\"{{ (as_timestamp(value) * 1000) | round }}\"")));
  if (isReference(field)) return component == Component::Select ? writeReferences(out, field) : void();
  // Bare, a text such as "null" or "{a}" would be read as JSON, and an empty one as a question.
  if (field.hasSettings() && field.kind() >= Kind::Choice)
    out.text(ESPALIER_TEXT(",\"command_template\":\"{{ value | to_json }}\""));
  switch (component) {
    case Component::Sensor:
      return writeSensor(out, field);
    case Component::BinarySensor:
      out.text(ESPALIER_TEXT(",\"payload_on\":\"True\",\"payload_off\":\"False\""));
      return writeMeaning(out, field);
    case Component::Number:
      writeRange(out, field);
      return writeMeaning(out, field);
    case Component::Select:
      return writeOptions(out, field);
    case Component::Switch:
      out.text(ESPALIER_TEXT(",\"state_on\":\"True\",\"state_off\":\"False\""));
      return;
    case Component::Text: {
      const int most = isFlags(field) ? kMaxText : static_cast<int>(field.maximum());
      key(out, ESPALIER_TEXT("max")).integer(most < kMaxText ? most : kMaxText);
      return;
    }
    default:
      key(out, ESPALIER_TEXT("payload_press")).quoted(ESPALIER_TEXT("{}"));
  }
}

void writeDevice(Writer& out) {
  key(out, ESPALIER_TEXT("device")).text(ESPALIER_TEXT("{\"identifiers\":[")).quoted(topics.id).put(']');
  key(out, ESPALIER_TEXT("name")).quoted(deviceName());
  key(out, ESPALIER_TEXT("model")).quoted(firmwareName());
  key(out, ESPALIER_TEXT("sw_version")).quoted(firmwareVersion()).put('}');
  key(out, ESPALIER_TEXT("origin")).text(ESPALIER_TEXT("{\"name\":\"Espalier\"}"));
}

}  // namespace

Text componentOf(const Field& field) {
  const char* name = ESPALIER_TEXT("\0sensor\0binary_sensor\0number\0select\0switch\0text\0button\0time\0datetime");
  for (int index = static_cast<int>(choose(field)); index > 0; index--) name += Text(name).size() + 1;
  return name;
}

bool isComponent(std::string_view name) {
  return text::indexInList(ESPALIER_TEXT("sensor binary_sensor number select switch text button time datetime"),
                           name) >= 0;
}

void writeObjectId(Writer& out, const Field& field) {
  if (field.parent().parent()) {
    writeObjectId(out, field.parent());
    out.put('-');
  }
  if (isItem(field)) out.integer(field.id());
  const Text name = field.name();
  for (size_t i = 0; i < name.size(); i++) {
    if (name[i] == '-') out.put('-');
    out.put(name[i]);
  }
}

Field findByObjectId(std::string_view id) {
  Field field = Field::root();
  for (size_t i = 0; field && i <= id.size(); i++) {
    char name[34];  // one more than a name can have
    BufferWriter out(name);
    // No name starts with a dash, so of an odd number of dashes the last one parts two names.
    for (; i < id.size(); i++) {
      if (id[i] == '-' && (i + 1 == id.size() || id[i + 1] != '-')) break;
      if (id[i] == '-') i++;
      out.put(id[i]);
    }
    field = memberOfGroup(field, out.view());
  }
  return field;
}

void writeConfig(Writer& out, const Field& field) {
  const Component component = choose(field);
  writeTitles(out.text(ESPALIER_TEXT("{\"name\":\"")), field);
  writeObjectId(key(out.put('"'), ESPALIER_TEXT("unique_id")).put('"').text(topics.id).put('-'), field);
  topics.writeStatus(key(out.put('"'), ESPALIER_TEXT("availability_topic")).put('"')).put('"');
  if (component != Component::Button) writeReading(out, field, component);
  if (!field.hasState())
    topics.writeOf(key(out, ESPALIER_TEXT("command_topic")).put('"'), field).text(ESPALIER_TEXT("/set\""));
  writeParticulars(out, field, component);
  if (isInModule(field, ESPALIER_TEXT("system network time"))) {
    key(out, ESPALIER_TEXT("entity_category"));
    out.quoted(field.hasState() ? ESPALIER_TEXT("diagnostic") : ESPALIER_TEXT("config"));
  }
  writeDevice(out);
  out.put('}');
}

}  // namespace espalier::modules::mqtt::entity
