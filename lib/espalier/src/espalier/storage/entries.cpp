#include "entries.h"

#include "../schema/binder.h"
#include "../schema/value.h"
#include "../schema/walk.h"
#include "persist.h"

namespace espalier::core {
namespace {

// The modules with an entry that is no setting's now, and may reach one under another path.
uint32_t withUnknownEntries = 0;

/// Null when the path's module is off.
const Field* takeModule(std::string_view& path) { return findMember(rootField(), takeUntil(path, '/'), Naming::Exact); }

/// The setting that has exactly this path now.
const Field* settingAt(std::string_view path) {
  const Field* field = &rootField();
  while (field && !path.empty()) {
    field = field->kind() == Kind::Group ? findMember(*field, takeUntil(path, '/'), Naming::Exact) : nullptr;
  }
  return field && field->isSetting() ? field : nullptr;
}

void writeEntry(store::Batch& batch, const Field& setting, bool undoes, void* copy = schema.staged) {
  if (kUsesPersist && setting.has(kRamOnly)) return;
  const uint8_t* staged = areaOf(setting, copy) + setting.offset();
  const auto* fallback = static_cast<const char*>(schema.defaults) + setting.offset();
  // Bytewise, since the default is in flash. Taking an equal value for a different one costs only an entry.
  const bool isDefault = presenceOf(setting, staged) == Presence::Absent ||
                         equals({reinterpret_cast<const char*>(staged), setting.size()}, {fallback, setting.size()});
  writePath(batch.path(), setting, setting.offset());
  if (isDefault) return undoes ? batch.putDefault() : batch.drop();
  if (Writer* out = batch.put()) Walk(setting, setting.offset(), View::Stored, Role::Admin, copy).writeAll(*out);
}

}  // namespace

bool isEdited(const Field& setting) {
  return !isSameValue(setting, areaOf(setting, schema.staged) + setting.offset(), areaOf(setting) + setting.offset());
}

// An entry is applied as the merge patch that its path spells. So it still lands when a group has become optional, or
// the reverse.
void applyEntries() {
  Binder binder;
  Fault unused;
  withUnknownEntries = 0;
  for (store::Reader reader; reader.next();) {
    const Field* setting = settingAt(reader.path());
    std::string_view inModule = reader.path();
    const Field* module = takeModule(inModule);
    if (!module || (persist::isInUse() && persist::savedStateAt(reader.path()))) continue;
    if (!setting) withUnknownEntries |= uint32_t{1} << module->module();

    binder.begin(stagedRoot(), Binder::Mode::Merge, Binder::Manner::Stored, unused);
    size_t depth = 0;
    for (std::string_view rest = reader.path(); !rest.empty(); depth++) {
      binder.accept({Token::BeginObject});
      binder.accept({Token::Key, takeUntil(rest, '/')});
    }
    if (!reader.hasValue()) {
      binder.accept({Token::Null});
    } else {
      binder.setMode(Binder::Mode::Replace);
      if (!reader.readValue(binder)) {
        // The checksum was right, so another program wrote this. What it began to store must not stay.
        if (setting) {
          const size_t offset = setting->offset();
          resetValue(*setting, stagedRoot().value + offset, stagedRoot().fallback + offset, false);
          notesOf(*setting) = kRejected;
        }
        continue;
      }
    }
    while (depth--) binder.accept({Token::EndObject});
  }
}

void writeEntries(store::Batch& batch, uint32_t resetMask) {
  for (const Field& module : rootField()) {
    if (!(resetMask >> module.module() & 1)) continue;
    batch.path().text(module.name());
    batch.drop();
  }
  for (const Field* field = schema.fields; field != schema.fields + schema.fieldCount; field++) {
    if (!field->isSetting()) continue;
    const bool isReset = resetMask >> field->module() & 1;
    const bool joins = persist::isInUse() && persist::joinsSave(*field);
    if (isReset ? field->has(kPrivate) : batch.wantsAll() || joins || isEdited(*field)) {
      writeEntry(batch, *field, !isReset && (withUnknownEntries >> field->module() & 1));
    }
  }
  if (persist::isInUse()) persist::writeState(batch, resetMask);
}

void writeLiveEntry(store::Batch& batch, const Field& setting) {
  writeEntry(batch, setting, withUnknownEntries >> setting.module() & 1, schema.live);
}

void writeLiveEntries(store::Batch& batch) {
  for (const Field* field = schema.fields; field != schema.fields + schema.fieldCount; field++) {
    if (field->isSetting()) writeLiveEntry(batch, *field);
  }
  persist::writeState(batch, 0);
}

void forgetUnknownEntries(uint32_t modules) { withUnknownEntries &= ~modules; }

bool hasEntries(uint32_t modules) {
  for (store::Reader reader; reader.next();) {
    std::string_view rest = reader.path();
    const Field* module = takeModule(rest);
    if (!module || !(modules >> module->module() & 1)) continue;
    const Field* member = findMember(*module, takeUntil(rest, '/'), Naming::Former);
    if (!member || !member->has(kPrivate)) return true;
  }
  return false;
}

}  // namespace espalier::core
