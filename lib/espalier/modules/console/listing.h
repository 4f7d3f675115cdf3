#pragma once

#include <espalier/fields.h>

// Values and their descriptions as lines for people.
namespace espalier::modules::console {

/// A line such as `heating/hc2/target = 21 °C` for each value in the field. The value is JSON.
void writeValues(Writer& out, const Field& field, Role role);

/// As in ` (Front lawn)`; nothing for no field.
void writeLabelAfter(Writer& out, const Field& item);

/// The values of the result of the command that has just run, or "ok".
void writeResult(Writer& out, const Field& command);

/// What the field or each of its members is, and what it takes. For the root, how to use the console.
void writeHelp(Writer& out, const Field& field, Role role);

/// Gives each member of a JSON object a line, as in `uptime = 12`, and likewise each item of an array.
class MemberLines final : public Writer {
 public:
  explicit MemberLines(Writer& out) : out_(out) {}

 private:
  void accept(char c) override;

  Writer& out_;
  uint8_t depth_ = 0;
  bool isObject_ = false;
  bool inKey_ = false;
  bool inString_ = false;
  bool escaped_ = false;
};

}  // namespace espalier::modules::console
