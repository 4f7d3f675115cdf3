#include "persist.h"

#include "../clock.h"
#include "../log.h"
#include "../schema/binder.h"
#include "../schema/value.h"
#include "../schema/walk.h"
#include "../sync/locks.h"
#include "entries.h"
#include "reset.h"
#include "settings.h"

namespace espalier::core::persist {
namespace {

uint32_t lastSecond = 0;
bool historiesFail = false;

const Field& fieldOf(const Period& period) { return *flash::load(period.field); }

// The published copy has the initial values, to which one that does not fit falls back.
void restoreState() {
  memcpy(schema.publishedState, schema.state, schema.stateSize);
  Binder binder;
  Fault unused;
  for (store::Reader reader; reader.next();) {
    const Field* field = savedStateAt(reader.path());
    if (!field) continue;
    const Place place{field, areaOf(*field) + field->offset(), schema.publishedState + field->offset()};
    notesOf(*field) = 0;
    memcpy(place.value, place.fallback, field->size());
    if (!reader.hasValue()) {
      if (field->has(kOptional)) setPresence(*field, place.value, Presence::Absent);
      continue;
    }
    binder.begin(place, Binder::Mode::Replace, Binder::Manner::Stored, unused);
    if (reader.readValue(binder)) continue;
    memcpy(place.value, place.fallback, field->size());
    notesOf(*field) = kRejected;
  }
  memcpy(schema.publishedState, schema.state, schema.stateSize);
}

void writeStateEntry(store::Batch& batch, const Field& field) {
  const uint8_t* value = areaOf(field) + field.offset();
  const Presence presence = presenceOf(field, value);
  // One bad reading turns a sum into NaN for good. A restart then finds the last number.
  if (field.kind() == Kind::Real && presence == Presence::Present && !__builtin_isfinite(numberIn(field, value)))
    return;
  writePath(batch.path(), field, field.offset());
  if (presence == Presence::Absent) return batch.putDefault();
  if (Writer* out = batch.put()) Walk(field, field.offset(), View::Stored, Role::Admin).writeAll(*out);
}

void logFailure(const Field& field, store::Outcome outcome) {
  char line[kMaxLogLine + 1];
  BufferWriter out(line);
  writePath(out, field, field.offset());
  out.text(outcome == store::Outcome::TooLarge ? ESPALIER_TEXT(" is not saved: the settings leave no room for it")
                                               : ESPALIER_TEXT(" is not saved: the flash is full or failing"));
  logLine(LogLevel::Error, line);
}

void noteOutcome(const Field& field, store::Outcome outcome) {
  const bool isStored = outcome == store::Outcome::Stored;
  const uint8_t before = notesOf(field);
  if (!isStored && !(before & kStuck)) logFailure(field, outcome);
  const DataLock lock;
  notesOf(field) = static_cast<uint8_t>(isStored ? before & ~(kUnsaved | kStuck | kRejected) : before | kStuck);
  if ((before ^ notesOf(field)) & (kStuck | kRejected)) settings::announce();
}

/// Calls `visit` for each changed value that is due.
template <typename Visit>
void forEachDue(Tick tick, Visit visit) {
  for (const Period& period : *schema.periods) {
    if ((notesOf(fieldOf(period)) & kUnsaved) && tick.completes(flash::load(period.seconds))) visit(fieldOf(period));
  }
}

// From the live settings: a write that is still arriving may be on the stage.
store::Outcome commit(Tick tick, const Field* only = nullptr) {
  return store::commit([&](store::Batch& batch) {
    if (batch.wantsAll()) return writeLiveEntries(batch);
    forEachDue(tick, [&](const Field& field) {
      if (!only || only == &field) field.has(kState) ? writeStateEntry(batch, field) : writeLiveEntry(batch, field);
    });
  });
}

}  // namespace

Tick Tick::next() {
  const uint32_t from = lastSecond;
  lastSecond = static_cast<uint32_t>(uptimeMs() / 1000);
  return {from, lastSecond};
}

void restore() {
  for (const Field* field = schema.fields; field != schema.fields + schema.fieldCount; field++) {
    if (!field->isSetting() || !field->has(kRamOnly)) continue;
    // An earlier firmware may have stored it.
    resetValue(*field, stagedRoot().value + field->offset(), stagedRoot().fallback + field->offset(), false);
    notesOf(*field) = 0;
  }
  restoreState();
}

const Field* savedStateAt(std::string_view path) {
  const Field* field = &rootField();
  while (field && !path.empty()) {
    field = field->kind() == Kind::Group ? findMember(*field, takeUntil(path, '/'), Naming::Former) : nullptr;
  }
  return field && field->has(kDeferred) && field->has(kState) ? field : nullptr;
}

bool isStoredAtOnce(const Field& setting) { return !setting.has(kDeferred | kRamOnly) || (notesOf(setting) & kStuck); }

bool joinsSave(const Field& setting) { return (notesOf(setting) & (kUnsaved | kStuck)) == kUnsaved; }

void writeState(store::Batch& batch, uint32_t resetMask) {
  for (const Period& period : *schema.periods) {
    const Field& field = fieldOf(period);
    if (field.has(kState) && (batch.wantsAll() || (resetMask >> field.module() & 1))) writeStateEntry(batch, field);
  }
}

bool save(Tick tick) {
  size_t count = 0;
  forEachDue(tick, [&](const Field&) { count++; });
  if (count == 0 || reset::isUnderWay()) return true;
  const store::Outcome together = commit(tick);
  bool allStored = true;
  forEachDue(tick, [&](const Field& field) {
    // One value that has no room must not keep the others out.
    const store::Outcome outcome = together == store::Outcome::TooLarge && count > 1 ? commit(tick, &field) : together;
    noteOutcome(field, outcome);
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
  for (const Period& period : *schema.periods) {
    if (notesOf(fieldOf(period)) & kStuck) return true;
  }
  return historiesFail;
}

}  // namespace espalier::core::persist
