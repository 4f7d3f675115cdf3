#include "settings.h"

#include "../schema/item_ids.h"
#include "../schema/walk.h"
#include "../sync/locks.h"
#include "entries.h"
#include "item_entries.h"
#include "item_lifetime.h"
#include "persist.h"
#include "reset.h"
#include "store.h"

namespace espalier::core::settings {
namespace {

uint32_t liveGeneration = 0;
bool loaded = false;
bool needsRestart = false;

template <typename Visit>
void forEachSetting(Visit visit) {
  for (size_t mark = 0; mark < markCount(); mark++) {
    if (const ValueRef value = valueWith(mark); value.field->isSetting()) visit(value, *value.field);
  }
}

void writeLastIds(Writer& out) {
  out.text(ESPALIER_TEXT(",\"lastIds\":"));
  for (size_t i = 0; i < collectionCount(); i++) {
    const Field& collection = collectionAt(i);
    writePath(out.put(i ? ',' : '{').put('"'), collection, collection.offset());
    out.put('"').put(':').integer(highestId(collection, schema.live));
  }
  out.put('}');
}

bool refuseStorage(Fault& fault) {
  return fault.set(507, ESPALIER_TEXT("the flash is full or failing, so nothing was changed"));
}

bool refuseExcess(Fault& fault) {
  fault.set(507, nullptr);
  BufferWriter out(fault.message);
  out.text(ESPALIER_TEXT("the changed settings need "))
      .integer(static_cast<int64_t>(store::excess()))
      .text(ESPALIER_TEXT(" byte"));
  if (store::excess() > 1) out.put('s');
  out.text(ESPALIER_TEXT(" more room than there is; shorten, reset or remove some"));
  return false;
}

/// Whether the stage has only changes that are stored later, or never.
bool mayDefer() {
  bool mayWait = true;
  forEachSetting([&](const ValueRef& value, const Field&) {
    mayWait = mayWait && !(persist::isStoredAtOnce(value) && isEdited(value));
  });
  return mayWait;
}

void noteSaved(const ValueRef& setting, bool isReset, bool isDeferred) {
  if (isDeferred) {
    if (setting.field->has(kDeferred) && isEdited(setting)) setting.notes() |= kUnsaved;
  } else if (isReset || isEdited(setting) || persist::joinsSave(setting)) {
    setting.notes() &= static_cast<uint8_t>(~(kUnsaved | kStuck));
  }
}

void makeLive(uint32_t resetMask, bool isDeferred = false) {
  const DataLock lock;
  liveGeneration = store::generation() > liveGeneration ? store::generation() : liveGeneration + 1;
  forgetUnknownEntries(resetMask);
  if (hasCollections() && renewSlots()) needsRestart = true;
  forEachSetting([&](const ValueRef& value, const Field& setting) {
    if (resetMask >> setting.module() & 1) value.notes() &= static_cast<uint8_t>(~kRejected);
    if (persist::isInUse()) noteSaved(value, resetMask >> setting.module() & 1, isDeferred);
    if (!isEdited(value)) return;
    value.notes() = static_cast<uint8_t>((value.notes() & ~(kRejected | kRefused)) | kChanged);
    if (setting.has(kPrivate)) return;
    value.unsent() = kToAll;
    schema.modules[setting.module()].revision = liveGeneration;
    needsRestart = needsRestart || setting.has(kRestart);
  });
  memcpy(schema.live, schema.staged, schema.settingsSize);
}

}  // namespace

void load() {
  flash::copy(schema.staged, schema.defaults, schema.settingsSize);
  store::open();
  applyEntries();
  loaded = true;
  liveGeneration = store::generation();
  memcpy(schema.live, schema.staged, schema.settingsSize);
  if (persist::isInUse()) persist::restore();
  for (const Field& module : rootField()) schema.modules[module.module()].revision = liveGeneration;
}

uint32_t generation() { return liveGeneration; }
void announce() { liveGeneration++; }
bool isLoaded() { return loaded; }
void stage() { memcpy(schema.staged, schema.live, schema.settingsSize); }
bool restartNeeded() { return needsRestart; }

void writePreview(Writer& out) {
  bool restarts = needsRestart;
  size_t listed = 0;
  out.text(ESPALIER_TEXT("{\"changed\":["));
  forEachSetting([&](const ValueRef& value, const Field& setting) {
    if (setting.has(kPrivate) || !isEdited(value)) return;
    restarts = restarts || setting.has(kRestart);
    // The settings of a new item are not listed one by one.
    if (!value.keepsItemIn(schema.staged)) return;
    if (listed++) out.put(',');
    writePath(out.put('"'), setting, value.offset);
    out.put('"');
  });
  out.text(ESPALIER_TEXT("],\"restartNeeded\":")).boolean(restarts);
  if (hasCollections()) writeLastIds(out);
  out.put('}');
}

bool save(Fault& fault, uint32_t resetMask, bool onlyChecks) {
  bool edited = false;
  for (const Field& module : rootField()) edited = edited || (module.has(kConfig) && isEdited(module));
  if (!edited && !(resetMask && hasEntries(resetMask))) return true;
  const bool isDeferred = persist::isInUse() && !resetMask && mayDefer();
  const auto changes = [&](store::Batch& batch) { writeEntries(batch, resetMask); };
  const store::Outcome outcome = isDeferred || onlyChecks ? store::check(changes) : store::commit(changes);
  if (outcome == store::Outcome::TooLarge) return refuseExcess(fault);
  if (outcome == store::Outcome::Failed) return refuseStorage(fault);
  if (onlyChecks) return true;
  if (hasCollections() && !isDeferred) noteListsStored(resetMask);
  makeLive(resetMask, isDeferred);
  return true;
}

bool erase(Fault& fault) {
  if (!reset::begin()) return refuseStorage(fault);
  flash::copy(schema.staged, schema.defaults, schema.settingsSize);
  if (hasCollections()) noteListsStored(UINT32_MAX);
  makeLive(UINT32_MAX);
  return true;
}

// Secrets count through the revision and not through their bytes, or the tag would give them away.
Tag::Tag(const Field& group, Role role) {
  Crc32 checksum;
  Walk(group, 0, View::Config, role).writeAll(checksum);
  uint32_t revision = 0;
  for (const Field& module : rootField()) {
    const uint32_t own = schema.modules[module.module()].revision;
    if ((&group == &module || !group.parent()) && own > revision) revision = own;
  }
  BufferWriter(text).put('"').hex(checksum.value()).put('-').integer(revision).put('"');
}

}  // namespace espalier::core::settings
