#pragma once

#include "../text/text.h"
#include "../values.h"

// The tables that the build generates from the schemas. They are in flash, so they are read through the accessors.
namespace espalier::core {

enum class Kind : uint8_t {
  Bool,
  Signed,
  Unsigned,
  Real,
  Choice,
  String,
  Array,    // its one child describes the items
  Object,   // an array's item, or an object that may be missing
  Group,    // only a name: the offsets of its children count from where its own does
  Command,  // its children are the arguments; the result's field follows them
};

enum Flag : uint32_t {
  kConfig = 1 << 0,  // these three tell where the value is; a group has those of its children
  kState = 1 << 1,
  kCall = 1 << 2,
  kEntity = 1 << 3,  // has only groups above it and is no group itself: the unit that is listed and stored
  kOptional = 1 << 4,
  kNullable = 1 << 5,
  kRequired = 1 << 6,
  kNoDefault = 1 << 7,
  kSecret = 1 << 8,
  kHoldsSecret = 1 << 9,
  kHidden = 1 << 10,
  kAdminOnly = 1 << 11,
  kRestart = 1 << 12,
  kHasResult = 1 << 13,
  kOutgrowsTape = 1 << 14,  // a valid value may be too large for the route of a single value
  kPrivate = 1 << 15,       // stored, but seen by C++ alone
  kViewersCall = 1 << 16,
  kGuestsCall = 1 << 17,  // on the groups above such a command too
  kSlow = 1 << 18,
  kRef = 1 << 20,
  kCollection = 1 << 21,  // an array that is no entity; items.h tells the rest
  kItem = 1 << 22,
  kItemId = 1 << 23,
  kItemMember = 1 << 24,  // has only groups between it and the item
  kInItem = 1 << 25,      // the item and all below it
  kDeferred = 1 << 26,    // a setting or state that is saved every so many seconds
  kRamOnly = 1 << 27,     // a setting that is never stored
  kPin = 1 << 28,         // a setting whose value no other such setting may have
  kFlags = 1 << 29,       // an array of choices without repeats
  kTimeOfDay = 1 << 30,
};

struct NumberRule {
  double least;  // both inclusive
  double most;
  double multipleOf;  // or 0
  const double* options;
  uint32_t optionCount;
};

/// A deterministic automaton over characters. State 0 starts. `rows[state]` is the index of the state's first edge,
/// with kAccepts added for a final state. An edge is `last character << 11 | next state`, and edges are sorted.
struct Automaton {
  static constexpr uint16_t kAccepts = 0x8000;
  static constexpr uint32_t kDead = 0x7FF;

  const uint16_t* rows;
  const uint32_t* edges;
  bool utf16;  // a character past U+FFFF counts as two, as in a RegExp without the u flag
};

struct StringRule {
  const Automaton* patterns;
  uint16_t least;  // in characters
  uint16_t most;
  uint16_t capacity;  // in bytes
  uint8_t patternCount;
  bool hostname;
};

struct Field {
  static constexpr uint8_t kUntracked = 0xFF;

  const char* name_;      // null for an item and a result
  const char* formerly_;  // earlier names, with spaces between them
  const char* label_;     // JSON members, each with a comma after it: title and unit
  const char* about_;     // the same for type, limits and description
  const char* expected_;  // ends the sentence "must be …"
  // By kind: a NumberRule; a StringRule; the options, each with a NUL after it; an instance with the defaults.
  const void* rule_;
  const Field* parent_;
  const Field* children_;
  uint16_t offset_;
  uint16_t size_;   // with the presence of an Optional
  uint16_t width_;  // without it, and so the offset of the presence
  uint16_t count_;  // of children or options, or the most items
  uint16_t least_;  // the fewest items
  uint32_t flags_;
  Kind kind_;
  uint8_t module_;
  uint8_t mark_;  // its bit in the set of members that an object has been given, for those required or secret

  const char* name() const { return flash::load(name_); }
  const char* formerly() const { return flash::load(formerly_); }
  const char* label() const { return flash::load(label_); }
  const char* about() const { return flash::load(about_); }
  const char* expected() const { return flash::load(expected_); }
  template <typename T>
  const T* rule() const {
    return static_cast<const T*>(flash::load(rule_));
  }
  const Field* parent() const { return flash::load(parent_); }
  const Field* children() const { return flash::load(children_); }
  size_t offset() const;
  size_t size() const;
  size_t width() const;
  size_t count() const;
  size_t least() const;
  bool has(unsigned anyFlag) const;
  Kind kind() const;
  uint8_t module() const;
  uint8_t mark() const;

  bool hasMembers() const { return kind() >= Kind::Object; }
  bool isSetting() const { return has(kEntity | kCollection) && has(kConfig); }
  /// The children of a field that has members.
  const Field* begin() const { return children(); }
  const Field* end() const { return children() + count(); }
};

enum class Naming : uint8_t { Exact, AnyCase, Former };

/// The member of `parent` with this name, or null. The search starts after `previous`, so keys in order are quick.
const Field* findMember(const Field& parent, Text name, Naming naming, const Field* previous = nullptr);

}  // namespace espalier::core
