#include "entries.h"

#include "../schema/binder.h"
#include "../schema/value.h"
#include "../schema/walk.h"
#include "item_entries.h"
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
    const std::string_view name = takeUntil(path, '/');
    const bool hasNames = field->kind() == Kind::Group || isItem(*field);
    field = isCollection(*field) ? field->children() : hasNames ? findMember(*field, name, Naming::Exact) : nullptr;
  }
  return field && field->isSetting() ? field : nullptr;
}

}  // namespace

void writeEntry(store::Batch& batch, const ValueRef& setting, bool undoes, void* copy) {
  const Field& field = *setting.field;
  if (kUsesPersist && field.has(kRamOnly)) return;
  const uint8_t* value = areaOf(field, copy) + setting.offset;
  const auto* fallback = reinterpret_cast<const char*>(defaultOf(setting));
  // Bytewise, since the default is in flash. Taking an equal value for a different one costs only an entry.
  const bool isDefault = presenceOf(field, value) == Presence::Absent ||
                         (!(isInItem(field) && field.has(kNoDefault)) &&
                          equals({reinterpret_cast<const char*>(value), field.size()}, {fallback, field.size()}));
  writePath(batch.path(), field, setting.offset, copy == schema.live ? kLiveId : kStagedId);
  if (isDefault) return undoes ? batch.putDefault() : batch.drop();
  if (Writer* out = batch.put()) Walk(field, setting.offset, View::Stored, Role::Admin, copy).writeAll(*out);
}

bool isEdited(const ValueRef& setting) {
  const Field& field = *setting.field;
  if (isCollection(field)) return !ItemList(field, schema.staged).hasIdsOf(ItemList(field));
  if (isInItem(field)) {
    const uint32_t id = itemIdOf(field, setting.offset, schema.staged);
    if (!id || id != itemIdOf(field, setting.offset)) return id;
  }
  return !isSameValue(field, stagedRoot().value + setting.offset, areaOf(field) + setting.offset);
}

bool isEdited(const Field& setting) {
  return !isSameValue(setting, areaOf(setting, schema.staged) + setting.offset(), areaOf(setting) + setting.offset());
}

// An entry is applied as the merge patch that its path spells. So it still lands when a group has become optional, or
// the reverse.
void applyEntries() {
  Binder binder;
  Fault unused;
  withUnknownEntries = 0;
  if (hasCollections()) applyLists();
  for (store::Reader reader; reader.next();) {
    const Field* setting = settingAt(reader.path());
    std::string_view inModule = reader.path();
    const Field* module = takeModule(inModule);
    if (!module || (persist::isInUse() && persist::isSavedState(reader.path()))) continue;
    if (!setting) withUnknownEntries |= uint32_t{1} << module->module();

    Place start = stagedRoot();
    std::string_view rest = reader.path();
    if (hasCollections()) findInItems(start, rest);
    if (!start.field) continue;

    binder.begin(start, Binder::Mode::Merge, Binder::Manner::Stored, unused);
    size_t depth = 0;
    for (; !rest.empty(); depth++) {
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
          const size_t base = isInItem(*setting) ? static_cast<size_t>(start.value - stagedRoot().value) : 0;
          const ValueRef broken = valueWith(markOf(*setting, base));
          resetValue(*setting, stagedRoot().value + broken.offset, defaultOf(broken), false);
          broken.notes() = kRejected;
        }
        continue;
      }
    }
    while (depth--) binder.accept({Token::EndObject});
  }
  if (hasCollections()) finishLoadingItems();
}

void writeEntries(store::Batch& batch, uint32_t resetMask) {
  for (const Field& module : rootField()) {
    if (!(resetMask >> module.module() & 1)) continue;
    batch.path().text(module.name());
    batch.drop();
  }
  for (size_t row = 0; row < schema.fieldCount; row++) {
    const ValueRef setting = valueWith(row);
    const Field& field = *setting.field;
    if (!field.isSetting()) continue;
    const bool isReset = resetMask >> field.module() & 1;
    const bool undoes = !isReset && (withUnknownEntries >> field.module() & 1);
    const bool joins = persist::isInUse() && persist::joinsSave(setting);
    if (isCollection(field)) {
      if (!isReset) writeItemEntries(batch, field, undoes, schema.staged);
    } else if (isReset ? field.has(kPrivate) : batch.wantsAll() || joins || isEdited(setting)) {
      writeEntry(batch, setting, undoes, schema.staged);
    }
  }
  if (persist::isInUse()) persist::writeState(batch, resetMask, schema.staged);
}

void writeLiveEntry(store::Batch& batch, const ValueRef& setting) {
  const bool undoes = withUnknownEntries >> setting.field->module() & 1;
  if (isCollection(*setting.field)) return writeItemEntries(batch, *setting.field, undoes, schema.live);
  writeEntry(batch, setting, undoes, schema.live);
}

void writeLiveEntries(store::Batch& batch) {
  for (size_t row = 0; row < schema.fieldCount; row++) {
    if (const ValueRef setting = valueWith(row); setting.field->isSetting()) writeLiveEntry(batch, setting);
  }
  persist::writeState(batch, 0, schema.live);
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
