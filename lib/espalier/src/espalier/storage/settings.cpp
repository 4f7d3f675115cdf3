#include "settings.h"

#include "../schema/walk.h"
#include "../sync/locks.h"
#include "entries.h"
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
  for (const Field* field = schema.fields; field != schema.fields + schema.fieldCount; field++) {
    if (field->isSetting()) visit(*field);
  }
}

bool refuseStorage(Fault& fault) {
  return fault.set(507, ESPALIER_TEXT("the flash is full or failing, so nothing was changed"));
}

/// Whether the stage has only changes that are stored later, or never.
bool mayDefer() {
  bool mayWait = true;
  forEachSetting(
      [&](const Field& setting) { mayWait = mayWait && !(persist::isStoredAtOnce(setting) && isEdited(setting)); });
  return mayWait;
}

void noteSaved(const Field& setting, bool isReset, bool isDeferred) {
  if (isDeferred) {
    if (setting.has(kDeferred) && isEdited(setting)) notesOf(setting) |= kUnsaved;
  } else if (isReset || isEdited(setting) || persist::joinsSave(setting)) {
    notesOf(setting) &= static_cast<uint8_t>(~(kUnsaved | kStuck));
  }
}

void makeLive(uint32_t resetMask, bool isDeferred = false) {
  const DataLock lock;
  liveGeneration = store::generation() > liveGeneration ? store::generation() : liveGeneration + 1;
  forgetUnknownEntries(resetMask);
  forEachSetting([&](const Field& setting) {
    if (resetMask >> setting.module() & 1) notesOf(setting) &= static_cast<uint8_t>(~kRejected);
    if (persist::isInUse()) noteSaved(setting, resetMask >> setting.module() & 1, isDeferred);
    if (!isEdited(setting)) return;
    notesOf(setting) = static_cast<uint8_t>((notesOf(setting) & ~(kRejected | kRefused)) | kChanged);
    if (setting.has(kPrivate)) return;
    schema.unsent[&setting - schema.fields] = kToAll;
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
  if (persist::isInUse()) persist::restore();
  loaded = true;
  liveGeneration = store::generation();
  memcpy(schema.live, schema.staged, schema.settingsSize);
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
  forEachSetting([&](const Field& setting) {
    if (setting.has(kPrivate) || !isEdited(setting)) return;
    if (listed++) out.put(',');
    writePath(out.put('"'), setting, setting.offset());
    out.put('"');
    restarts = restarts || setting.has(kRestart);
  });
  out.text(ESPALIER_TEXT("],\"restartNeeded\":")).boolean(restarts).put('}');
}

bool save(Fault& fault, uint32_t resetMask) {
  bool edited = false;
  for (const Field& module : rootField()) edited = edited || (module.has(kConfig) && isEdited(module));
  if (!edited && !(resetMask && hasEntries(resetMask))) return true;
  const bool isDeferred = persist::isInUse() && !resetMask && mayDefer();
  const auto changes = [&](store::Batch& batch) { writeEntries(batch, resetMask); };
  const store::Outcome outcome = isDeferred ? store::Outcome::Stored : store::commit(changes);
  if (outcome == store::Outcome::Failed) return refuseStorage(fault);
  if (outcome == store::Outcome::TooLarge) {
    return fault.set(507,
                     ESPALIER_TEXT("the changed settings would take more room than there is; shorten or reset some"));
  }
  makeLive(resetMask, isDeferred);
  return true;
}

bool erase(Fault& fault) {
  if (!reset::begin()) return refuseStorage(fault);
  flash::copy(schema.staged, schema.defaults, schema.settingsSize);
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
