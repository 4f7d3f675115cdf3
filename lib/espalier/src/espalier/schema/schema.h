#pragma once

#include "../access.h"
#include "../text/writer.h"
#include "field.h"

namespace espalier::core {

class ModuleBase;
struct Collections;
struct History;
struct Log;
struct SlowCommands;
namespace factory {
struct Values;
}
namespace persist {
struct Periods;
}

/// A text put together from slices of a pool that the documents share. A slice is `offset << 12 | size`, or, with
/// kRepeat, `index << 12 | count`: earlier slices once more. scripts/codegen/slices.ts makes them.
struct Document {
  static constexpr uint32_t kRepeat = 0x80000000;
  static constexpr size_t kMaxNesting = 8;

  const char* pool;
  const uint32_t* slices;
  uint32_t size;
};

struct ModuleRecord {
  ModuleBase* code;  // null for a module that has only a schema
  uint32_t revision;
  bool started;
  bool servesReaders;  // reads run code of this module, so its hooks hold the data lock
};

/// Everything about the enabled modules. Generated code defines `schema`; it is in RAM, and points into flash.
struct Schema {
  const Field* fields;  // the first is the root, and its children are the modules
  size_t fieldCount;
  const uint32_t* needs;  // for each module, a bit for each module that it requires
  ModuleRecord* modules;

  const void* defaults;
  void* live;
  void* staged;
  size_t settingsSize;
  void* state;
  uint8_t* publishedState;  // a copy, made when changes are looked for
  size_t stateSize;
  History* histories;
  size_t historyCount;
  void* call;  // the arguments and the result of the running command
  char* tape;
  size_t tapeSize;
  uint8_t* notes;   // a byte for each mark: see marks.h
  uint8_t* unsent;  // likewise: a bit for each client of /ws, and for each `Changes`

  const char* name;
  const char* version;
  const char* hash;
  const Document* jsonSchema;
  const Document* openApi;
  const factory::Values* factory;    // null when no factory file changes a default
  const SlowCommands* slowCommands;  // null when there are none
  uint32_t keptOnReset;              // a bit for each module that a reset of all settings spares
  const persist::Periods* periods;   // null when no schema has `persist`
  const Collections* collections;    // null when there are none
  Log* logs;
  size_t logCount;
};
extern const Schema schema;

/// The most levels from the root down to a value. The build refuses a deeper schema.
constexpr size_t kMaxLevels = 8;
/// The most bytes of a path such as "heating/hc2/target". The build refuses longer ones.
constexpr size_t kMaxPath = 96;

inline const Field& rootField() { return schema.fields[0]; }
inline const Field& moduleField(size_t index) { return rootField().children()[index]; }

/// What the core has noted about a field.
enum Note : uint8_t {
  kChanged = 1,    // the module has not been notified yet
  kNotifying = 2,  // the module is being notified
  kRejected = 4,   // what is stored does not fit the schema
  kRefused = 8,    // it has a factory value that its module's check refuses
  kExcused = 16,   // the stage has the schema's default in place of that value
  kUnsaved = 64,   // a deferred value has changed since it was saved
  kStuck = 128,    // and its last save has failed
};
/// In `unsent`: every client lacks the value.
constexpr uint8_t kToAll = 0xFF;

inline uint8_t& notesOf(const Field& field) { return schema.notes[&field - schema.fields]; }

/// An administrator reads all but what is private, a viewer all that is not marked for administrators, and a guest
/// only such state. Whether a guest may ask at all has been decided before.
bool mayRead(const Field& field, Role role);
/// The same of the field and of all that it lies in.
bool mayReadPath(const Field& field, Role role);

/// Who may call a command.
Access accessToCall(const Field& command);
bool mayCall(const Field& command, Role role);

/// Where the values of a field's area start. `settings` is the live or the staged copy.
uint8_t* areaOf(const Field& field, void* settings = schema.live);

/// Without the lock, only the published copy of the state may be read.
enum class StateCopy : bool { Live, Published };
inline const uint8_t* areaOf(const Field& field, void* settings, StateCopy copy) {
  const uint8_t* area = areaOf(field, settings);
  return copy == StateCopy::Published && area == schema.state ? schema.publishedState : area;
}

/// Writes the path of the value at `offset` in its area, from the module's name on or, with `withinModule`, after it.
void writePath(Writer& out, const Field& field, size_t offset, bool withinModule = false);

/// What stands for a collection's item in a path: one of these, or else the id itself.
enum ItemName : int32_t { kLiveId = 0, kStagedId = -1, kPosition = -2 };
void writePath(Writer& out, const Field& field, size_t offset, ItemName itemName);

/// The field under `from` that lies at `offset` and has `size` bytes, or the nearest that holds those bytes.
const Field& fieldAt(const Field& from, Flag area, size_t offset, size_t size);

}  // namespace espalier::core
