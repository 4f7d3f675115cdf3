#pragma once

#include "access.h"
#include "schema/in_use.h"
#include "text/writer.h"

// What the schemas declare, and the present values, for all modules. See docs/module-interface.md.
namespace espalier {

namespace core {
struct Field;
struct FieldAccess;
}  // namespace core

/// False when no schema has one, so that the compiler drops the code behind such a condition.
using core::kUsesCollections;
using core::kUsesFlags;
using core::kUsesTimesOfDay;
using core::kUsesTimestamps;

/// A handle to whatever has a path: a module, a group, a setting, state, a command, or a part of one of them.
///
/// Copy it and keep it freely. Any task may ask what the schema says. `mayRead` and the present value need the lock,
/// which a module's hooks hold. Settings with `access: "device"` are not to be found, and secrets are masked.
class Field {
 public:
  /// Later releases add kinds. `writeJson` serves for those that you do not know.
  enum class Kind : uint8_t {
    Boolean,
    Integer,
    Number,
    Choice,
    String,
    Array,
    Object,
    Group,
    Command,
    Collection,
    Item
  };
  enum class Presence : uint8_t {
    Gone,     // there is no such item now, the object that holds it is missing, or it is an argument
    Omitted,  // an optional value that JSON leaves out
    Null,
    Present,
  };
  class Iterator;

  /// The most bytes of a path, and the most names in it.
  static constexpr size_t kMaxPath = 96;
  static constexpr size_t kMaxDepth = 8;

  /// No field: it is false and `Gone`, has no children, and nobody may read it.
  Field() = default;
  /// The group of all modules.
  static Field root();

  explicit operator bool() const { return row_ != nullptr; }
  bool operator==(Field other) const { return row_ == other.row_ && offset_ == other.offset_; }
  bool operator!=(Field other) const { return !(*this == other); }

  // Its place.

  /// What is at a path below this field, such as "hc2/times/0", in any letter case. An array's item may be
  /// `Gone`. An item of a collection goes by its id, and is found only while it exists. Without the lock that is safe,
  /// but may be wrong during a write.
  Field find(std::string_view path) const;
  Field parent() const;
  Field module() const;
  /// Whether `other` is this field or lies in it.
  bool contains(Field other) const;
  /// The members of a group or an object, the arguments of a command, or the items that an array or a collection has
  /// now.
  Iterator begin() const;
  Iterator end() const;
  /// The next entity in the schemas' order. From the root or a group, that is the first one in it.
  Field nextEntity() const;
  /// Of a command that has one. It has values while a `Call` holds that command's answer.
  Field result() const;
  /// Empty for the root, an item and a result.
  Text name() const;
  /// As in "heating/hc2/times/0". In a command's result it counts from there.
  void writePath(Writer& out) const;

  /// The item of a collection that it is or lies in. Once that is removed, the handle may come to mean a new item.
  Field item() const;
  /// That item's id, or 0.
  uint32_t id() const;
  /// Writes the owner's name for that item as plain text; without one, its `config`'s or collection's title and the id.
  void writeLabel(Writer& out) const;

  /// Of an array or a collection: an item that stands for all, whether or not there is one. Ask it only for the schema.
  Field anyItem() const;
  /// Of a `ref`: the collection whose ids it holds.
  Field referred() const;

  // What the schema says.

  Kind kind() const;
  /// A value or a command that has only groups and items above it: what the API lists, and what changes are reported
  /// for.
  bool isEntity() const;
  /// Whether it is a setting, lies in one or is a group with one; likewise for state and commands.
  bool hasSettings() const;
  bool hasState() const;
  bool hasCommands() const;
  bool isSecret() const;
  /// Whether it is a secret, or can have one in it.
  bool holdsSecret() const;
  bool isHidden() const;
  /// Of an argument or a member: whether a write has to give it.
  bool isRequired() const;
  /// Whether it is optional or nullable.
  bool mayBeMissing() const;
  /// The bounds that a write must keep: of a number, of a string's characters or of an array's items. Both are
  /// inclusive, and infinite where nothing is checked.
  double minimum() const;
  double maximum() const;
  size_t choiceCount() const;
  Text choice(size_t index) const;
  /// Ends the sentence "must be …". Empty for state.
  Text expectation() const;
  /// The JSON of a member of the description that the API gives, such as "title", "unit" or "step"; or empty.
  Text meta(Text key) const;
  /// Writes that member as one line of plain text.
  void writeMeta(Writer& out, Text key) const;

  // How it is now.

  bool mayRead(Role role) const;
  /// False when its module's `setup` has failed or has yet to run.
  bool isStarted() const;
  Presence presence() const;
  /// A number, 0 or 1 for a boolean, or the index of a choice. NaN for other kinds, and unless it is `Present`.
  double number() const;
  /// A string or a choice. Empty for other kinds, for a secret, and unless it is `Present`. Copy it to keep it.
  Text text() const;
  /// The value as the API gives it to this role; `null` when there is none, or the role may not read it.
  void writeJson(Writer& out, Role role) const;

 private:
  friend struct core::FieldAccess;

  Field(const core::Field* row, size_t offset) : row_(row), offset_(offset) {}

  const core::Field& row() const;
  const uint8_t* value() const;
  bool has(unsigned anyFlag) const;
  Field child(size_t index) const;
  Field childFrom(size_t index) const;
  Field nextSibling() const;
  size_t index() const;
  double bound(bool upper) const;

  const core::Field* row_ = nullptr;
  size_t offset_ = 0;
};

class Field::Iterator {
 public:
  const Field& operator*() const { return at_; }
  void operator++() { at_ = at_.nextSibling(); }
  bool operator!=(const Iterator& other) const { return at_.row_ != other.at_.row_; }

 private:
  friend class Field;

  explicit Iterator(Field at) : at_(at) {}

  Field at_;
};

inline Field::Iterator Field::begin() const { return Iterator(childFrom(0)); }
inline Field::Iterator Field::end() const { return Iterator(Field()); }

/// The project's name and version, as in `/api/info`. Any task may ask.
Text firmwareName();
Text firmwareVersion();

}  // namespace espalier
