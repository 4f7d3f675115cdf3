#pragma once

#include "items.h"
#include "shape.h"

namespace espalier::core {

enum class View : uint8_t {
  Stored,    // values with their secrets and all their digits, for the store
  Config,    // settings
  Values,    // settings and state
  Outcome,   // the result of the command that has just run
  Titled,    // values, each as {title, unit, value}
  Entity,    // one value or command with its description
  Entities,  // a list of those for all values
  Commands,  // a list of those for all commands
};

/// Writes a field's value as JSON, a small step at a time. A copy of a walk is a place to resume from.
class Walk {
 public:
  Walk(const Field& field, size_t offset, View view, Role role, void* settings = schema.live)
      : start_(&field), settings_(settings), offset_(static_cast<uint16_t>(offset)), view_(view), role_(role) {
    if (isItemOrMember(field)) slot_ = static_cast<uint8_t>(slotOf(field, offset));
  }

  /// Over a generated struct that lies anywhere.
  static Walk ofStruct(const Shape& shape, const void* value, bool withSecrets);

  void read(StateCopy copy) { stateCopy_ = copy; }

  bool done() const { return !start_ && depth_ == 0; }
  /// Writes one value without children, or the start or the end of one that has them.
  void step(Writer& out);
  void writeAll(Writer& out) {
    while (!done()) step(out);
  }

 private:
  struct Level {
    const Field* field;
    uint16_t offset;
    uint16_t next : 13;
    bool any : 1;        // a child has been written
    bool described : 1;  // it stands inside a description, which ends with it
  };

  bool isList() const { return view_ >= View::Entities; }
  const uint8_t* valueAt(const Field& field, size_t offset) const;
  bool isFlattened(const Field& field) const;
  bool shows(const Field& field, size_t offset) const;
  bool describe(Writer& out, const Field& field, size_t offset, bool isStart) const;
  void open(Writer& out, const Field& field, size_t offset, bool isStart);
  void writeScalar(Writer& out, const Field& field, const uint8_t* value) const;

  const Field* start_;
  void* settings_;
  Level levels_[kMaxLevels];
  uint16_t offset_;
  uint8_t depth_ = 0;
  View view_;
  Role role_;
  uint8_t slot_ = 0;  // of the item that it is in
  StateCopy stateCopy_ = StateCopy::Live;
  uint8_t ownArea_ = 0;  // when set, the one area that is shown, and `settings_` is where it starts
};

}  // namespace espalier::core
