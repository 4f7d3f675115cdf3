#pragma once

#include "../schema/marks.h"
#include "store.h"

// Values with `persist` in their schema: state that outlives a restart, and settings that are stored late or never.
// Those with the same period are saved together, whenever the uptime reaches a multiple of it.
namespace espalier::core::persist {

/// A value with kDeferred. In flash.
struct Period {
  const Field* field;
  uint32_t seconds;
};

/// Generated code defines it when a schema has `persist`.
struct Periods {
  const Period* first;
  size_t count;

  const Period* begin() const { return first; }
  const Period* end() const { return first + count; }
};

inline bool isInUse() { return kUsesPersist && schema.periods; }

/// The whole seconds of uptime that have begun since the last look, which tell what is due.
class Tick {
 public:
  /// Makes everything due.
  static constexpr Tick all() { return {0, UINT32_MAX}; }
  static Tick next();

  bool completes(uint32_t seconds) const { return from_ / seconds != to_ / seconds; }
  bool isAll() const { return to_ == UINT32_MAX; }
  bool isEmpty() const { return from_ == to_; }

 private:
  constexpr Tick(uint32_t from, uint32_t to) : from_(from), to_(to) {}

  uint32_t from_;
  uint32_t to_;
};

/// Once the stored settings are live: restores the state, and gives the settings in RAM only their defaults.
void restore();
/// Whether saved state has this path, or has had it.
bool isSavedState(std::string_view path);
/// That value. It has no field when there is none, or its item does not exist.
ValueRef savedStateAt(std::string_view path);

/// Whether a change of this setting is stored before it takes effect. That holds for a deferred one too while its save
/// fails, so that a write is refused and not lost.
bool isStoredAtOnce(const ValueRef& setting);
/// Whether this setting waits to be saved, and goes along with another one's save. So that one cannot take its room,
/// and what is stored is a combination that the modules' checks have seen.
bool joinsSave(const ValueRef& setting);
/// Gives the batch the state that a reset of these modules would drop, or all of it if the store wants that. It
/// leaves out the items that `copy` of the settings does not keep.
void writeState(store::Batch& batch, uint32_t resetMask, void* copy);

/// Saves the changed values that are due. One that cannot be saved is logged, and tried again in its next period.
/// After a factory reset it saves nothing.
bool save(Tick tick);

/// Logs it when the histories begin to fail.
void noteHistories(bool saved);
/// Whether the last save of a value or of the histories has failed.
bool isFailing();

}  // namespace espalier::core::persist
