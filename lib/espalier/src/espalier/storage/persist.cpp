#include "persist.h"

#include "../clock.h"
#include "../log.h"
#include "../schema/binder.h"
#include "../schema/value.h"
#include "../schema/walk.h"
#include "../sync/locks.h"
#include "entries.h"
#include "item_entries.h"
#include "reset.h"
#include "settings.h"

namespace espalier::core::persist {
namespace {

uint32_t lastSecond = 0;
bool historiesFail = false;

/// Calls `visit` with each deferred value that exists, and its period.
template <typename Visit>
void forEachValue(Visit visit) {
  for (const Period& row : *schema.periods) {
    const Period period = flash::load(row);
    const Field& field = *period.field;
    if (!isInItem(field)) {
      visit(valueWith(markOf(field, 0)), period.seconds);
      continue;
    }
    const ItemList items(collectionOf(field));
    for (size_t position = 0; position < items.size(); position++) {
      const size_t offset = offsetInSlot(field, items.order()[position]);
      visit(ValueRef{&field, offset, markOf(field, offset)}, period.seconds);
    }
  }
}

/// Calls `visit` with each changed value that is due.
template <typename Visit>
void forEachDue(Tick tick, Visit visit) {
  forEachValue([&](const ValueRef& value, uint32_t seconds) {
    if ((value.notes() & kUnsaved) && tick.completes(seconds)) visit(value);
  });
}

const Field* savedFieldAt(std::string_view path, uint32_t& id) {
  const Field* field = &rootField();
  while (field && !path.empty()) {
    const std::string_view name = takeUntil(path, '/');
    if (isCollection(*field)) {
      field = parseUnsigned(name, id) ? field->children() : nullptr;
    } else {
      field = field->kind() == Kind::Group || isItem(*field) ? findMember(*field, name, Naming::Former) : nullptr;
    }
  }
  return field && field->has(kEntity) && field->has(kDeferred) && field->has(kState) ? field : nullptr;
}

// The published copy has the initial values, to which one that does not fit falls back.
void restoreState() {
  memcpy(schema.publishedState, schema.state, schema.stateSize);
  Binder binder;
  Fault unused;
  for (store::Reader reader; reader.next();) {
    const ValueRef value = savedStateAt(reader.path());
    const Field* field = value.field;
    if (!field) continue;
    const Place place{field, areaOf(*field) + value.offset, schema.publishedState + value.offset};
    value.notes() = 0;
    memcpy(place.value, place.fallback, field->size());
    if (!reader.hasValue()) {
      if (field->has(kOptional)) setPresence(*field, place.value, Presence::Absent);
      continue;
    }
    binder.begin(place, Binder::Mode::Replace, Binder::Manner::Stored, unused);
    if (reader.readValue(binder)) continue;
    memcpy(place.value, place.fallback, field->size());
    value.notes() = kRejected;
  }
  memcpy(schema.publishedState, schema.state, schema.stateSize);
}

void writeStateEntry(store::Batch& batch, const ValueRef& state) {
  const Field& field = *state.field;
  const uint8_t* value = areaOf(field) + state.offset;
  const Presence presence = presenceOf(field, value);
  // One bad reading turns a sum into NaN for good. A restart then finds the last number.
  if (field.kind() == Kind::Real && presence == Presence::Present && !__builtin_isfinite(numberIn(field, value)))
    return;
  writePath(batch.path(), field, state.offset, kLiveId);
  if (presence == Presence::Absent) return batch.putDefault();
  if (Writer* out = batch.put()) Walk(field, state.offset, View::Stored, Role::Admin).writeAll(*out);
}

void logFailure(const ValueRef& value, store::Outcome outcome) {
  char line[kMaxLogLine + 1];
  BufferWriter out(line);
  writePath(out, *value.field, value.offset, kLiveId);
  out.text(outcome == store::Outcome::TooLarge ? ESPALIER_TEXT(" is not saved: the settings leave no room for it")
                                               : ESPALIER_TEXT(" is not saved: the flash is full or failing"));
  logLine(LogLevel::Error, line);
}

void noteOutcome(const ValueRef& value, store::Outcome outcome) {
  const bool isStored = outcome == store::Outcome::Stored;
  const uint8_t before = value.notes();
  if (!isStored && !(before & kStuck)) logFailure(value, outcome);
  const DataLock lock;
  value.notes() = static_cast<uint8_t>(isStored ? before & ~(kUnsaved | kStuck | kRejected) : before | kStuck);
  if ((before ^ value.notes()) & (kStuck | kRejected)) settings::announce();
}

// From the live settings: a write that is still arriving may be on the stage.
store::Outcome commit(Tick tick, const ValueRef* only = nullptr) {
  return store::commit([&](store::Batch& batch) {
    if (batch.wantsAll()) return writeLiveEntries(batch);
    const auto write = [&](const ValueRef& value) {
      value.field->has(kState) ? writeStateEntry(batch, value) : writeLiveEntry(batch, value);
    };
    only ? write(*only) : forEachDue(tick, write);
  });
}

}  // namespace

Tick Tick::next() {
  const uint32_t from = lastSecond;
  lastSecond = static_cast<uint32_t>(uptimeMs() / 1000);
  return {from, lastSecond};
}

void restore() {
  for (size_t mark = 0; mark < markCount(); mark++) {
    const ValueRef value = valueWith(mark);
    if (!value.field->isSetting() || !value.field->has(kRamOnly)) continue;
    // An earlier firmware may have stored it.
    resetValue(*value.field, areaOf(*value.field) + value.offset, defaultOf(value), false);
    value.notes() = 0;
  }
  restoreState();
}

bool isSavedState(std::string_view path) {
  uint32_t id = 0;
  return savedFieldAt(path, id);
}

ValueRef savedStateAt(std::string_view path) {
  uint32_t id = 0;
  const Field* field = savedFieldAt(path, id);
  if (!field) return {};
  if (!isInItem(*field)) return valueWith(markOf(*field, 0));
  const size_t slot = ItemList(collectionOf(*field)).slotWith(id);
  return slot == kNoSlot ? ValueRef{} : valueWith(markOf(*field, offsetInSlot(*field, slot)));
}

bool isStoredAtOnce(const ValueRef& setting) {
  const Field& field = *setting.field;
  if (!field.has(kDeferred)) return !field.has(kRamOnly);
  return (setting.notes() & kStuck) || (isInItem(field) && !isListStored(collectionOf(field)));
}

bool joinsSave(const ValueRef& setting) { return (setting.notes() & (kUnsaved | kStuck)) == kUnsaved; }

void writeState(store::Batch& batch, uint32_t resetMask, void* copy) {
  forEachValue([&](const ValueRef& value, uint32_t) {
    const bool isWanted = batch.wantsAll() || (resetMask >> value.field->module() & 1);
    if (isWanted && value.field->has(kState) && value.keepsItemIn(copy)) writeStateEntry(batch, value);
  });
}

bool save(Tick tick) {
  size_t count = 0;
  forEachDue(tick, [&](const ValueRef&) { count++; });
  if (count == 0 || reset::isUnderWay()) return true;
  const store::Outcome together = commit(tick);
  bool allStored = true;
  forEachDue(tick, [&](const ValueRef& value) {
    // One value that has no room must not keep the others out.
    const store::Outcome outcome = together == store::Outcome::TooLarge && count > 1 ? commit(tick, &value) : together;
    noteOutcome(value, outcome);
    allStored = allStored && outcome == store::Outcome::Stored;
  });
  return allStored;
}

void noteHistories(bool saved) {
  if (historiesFail != saved) return;
  if (!saved)
    logLine(LogLevel::Error, ESPALIER_TEXT("the histories are not saved: the filesystem is missing, full or failing"));
  const DataLock lock;
  historiesFail = !saved;
  settings::announce();
}

bool isFailing() {
  bool fails = historiesFail;
  forEachValue([&](const ValueRef& value, uint32_t) { fails = fails || (value.notes() & kStuck); });
  return fails;
}

}  // namespace espalier::core::persist
