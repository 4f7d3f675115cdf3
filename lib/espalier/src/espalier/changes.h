#pragma once

#include "channel.h"
#include "fields.h"
#include "result.h"

namespace espalier {

/// Tells a module which settings and state of all modules have changed. See docs/module-interface.md.
///
/// There is no queue: a change marks its entity, and the mark stays until it is cleared. So a listener that lags costs
/// no memory, and gets each value once, as it is by then. Use it from a module's hooks.
///
///     while (const Field field = changes.next()) {
///       if (!send(field)) break;
///       changes.clear(field);
///     }
class Changes {
 public:
  /// Listeners and clients of /ws are at most 8 together.
  static constexpr int kMaxListeners = 8 - ESPALIER_MAX_CLIENTS;

  Changes() = default;
  Changes(const Changes&) = delete;
  Changes& operator=(const Changes&) = delete;

  /// Call it in `setup`. It marks every value. Past `kMaxListeners` it fails, and `next` never gives a field.
  Result listen();
  /// Marks every value, and starts a new round: for a peer that has just connected.
  void markAll();
  /// Marks one setting or state, to get it again.
  void mark(Field entity);
  /// The next marked entity of this round, or no field at its end; then a new round starts. A round gives each entity
  /// at most once, so one that never rests holds up no other. Ask `mayRead` before you pass a value on.
  /// A collection is given too, when items were added, removed or reordered.
  Field next();
  /// Takes the mark from an entity, from all in a group or an item, or from a collection's list.
  void clear(Field field);

 private:
  uint16_t cursor_ = 0;
  uint8_t mask_ = 0;
};

}  // namespace espalier
