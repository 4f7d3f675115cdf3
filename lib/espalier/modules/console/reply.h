#pragma once

#include <espalier/call.h>
#include <espalier/log.h>

namespace espalier::modules::console {

/// The answer to a line. It holds no text: each of its parts is written from the device's values, as often as a slow
/// terminal needs to take all of it.
class Reply {
 public:
  enum class Kind : uint8_t { None, Values, Result, Description, Help, Choices, Log, Entries };

  Reply() = default;
  /// The answer of a call that has succeeded. The call has to stay as it is.
  Reply(const Call& call, Role role);
  static Reply ofHelp(const Field& field, Role role);
  /// The line has to stay as it is.
  static Reply ofChoices(std::string_view line, Role role);
  /// The lines that are kept now, down to `level`.
  static Reply ofLog(LogLevel level);

  Kind kind() const { return kind_; }
  bool done() const { return kind_ == Kind::None; }
  Role role() const { return role_; }
  /// The number of the first line of the log that came after this reply was made.
  uint32_t logEnd() const { return logEnd_; }
  /// Writes the present part, which is whole lines.
  void write(Writer& out);
  void next();

 private:
  void seekValue();
  void writeEntry(Writer& out);

  const Call* call_ = nullptr;
  Field field_;  // of a group, the value that is being listed
  std::string_view line_;
  uint32_t logAt_ = 0;  // for Entries, the `seq` that the present one is below
  uint32_t logNext_ = 0;
  uint32_t logEnd_ = 0;
  uint8_t entriesLeft_ = 0;
  LogLevel level_ = LogLevel::Error;
  Role role_ = Role::Guest;
  Kind kind_ = Kind::None;
};

}  // namespace espalier::modules::console
