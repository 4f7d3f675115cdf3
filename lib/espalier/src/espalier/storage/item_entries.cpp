#include "item_entries.h"

#include "../schema/item_ids.h"
#include "../schema/marks.h"
#include "../schema/rules.h"
#include "../schema/value.h"
#include "entries.h"
#include "persist.h"

namespace espalier::core {
namespace {

/// The item's row has no value of its own, so its notes are free for this.
constexpr uint8_t kListStored = 32;

void setListStored(const Field& collection, bool stored) { notesOf(*collection.children()) = stored ? kListStored : 0; }

/// Takes an array of ids, and refuses anything else.
class IdSink final : public EventSink {
 public:
  explicit IdSink(const Field& collection) : collection_(collection), list_(collection, schema.staged) {}

  bool accept(const Event& event) override {
    if (event.token == Token::BeginArray && !isOpen_) {
      list_.clear();
      notesOf(collection_) = 0;
      return isOpen_ = true;
    }
    if (event.token != Token::Number || !isOpen_) return event.token == Token::EndArray;
    if (!numberFits(*collection_.children()->begin(), event.number)) return false;
    const auto id = static_cast<uint32_t>(event.number);
    if (list_.slotWith(id) != kNoSlot || list_.add(id) == kNoSlot) notesOf(collection_) = kRejected;
    return true;
  }

 private:
  const Field& collection_;
  ItemList list_;
  bool isOpen_ = false;
};

void dropItem(store::Batch& batch, const Field& collection, uint32_t id) {
  Writer& path = batch.path();
  writePath(path, collection, collection.offset());
  path.put('/').integer(id);
  batch.drop();
}

bool differs(const Field& collection, void* copy) {
  return !isSameValue(collection, ItemList(collection).item(0), ItemList(collection, copy).item(0));
}

/// Takes the names of a module and its collection from a path. Null when they are something else.
const Field* takeCollection(std::string_view& path) {
  const Field* module = findMember(rootField(), takeUntil(path, '/'), Naming::Exact);
  const Field* member = module ? findMember(*module, takeUntil(path, '/'), Naming::Former) : nullptr;
  return member && isCollection(*member) ? member : nullptr;
}

}  // namespace

bool isListStored(const Field& collection) { return notesOf(*collection.children()) & kListStored; }

void findInItems(Place& start, std::string_view& path) {
  std::string_view rest = path;
  const Field* collection = takeCollection(rest);
  if (!collection) return;
  const Place list = stagedRoot().member(*collection);
  start = {};
  if (rest.empty()) {
    if (!isListStored(*collection)) start = list;
  } else if (uint32_t id = 0; parseUnsigned(takeUntil(rest, '/'), id) && !rest.empty()) {
    // The items of what was an array get their ids here, for the state that has been saved for them.
    if (!isListStored(*collection)) settleStoredItems(*collection);
    if (const size_t slot = ItemList(*collection, schema.staged).slotWith(id); slot != kNoSlot) start = list.item(slot);
  }
  path = rest;
}

void applyLists() {
  for (store::Reader reader; reader.next();) {
    std::string_view rest = reader.path();
    const Field* collection = takeCollection(rest);
    if (!collection || !rest.empty()) continue;
    IdSink ids(*collection);
    setListStored(*collection, reader.hasValue() && reader.readValue(ids));
    const Place list = stagedRoot().member(*collection);
    if (!isListStored(*collection)) resetValue(*collection, list.value, list.fallback, false);
  }
}

void finishLoadingItems() {
  for (size_t i = 0; i < collectionCount(); i++) settleStoredItems(collectionAt(i));
  // A setting without a default may be new, or its stored value no longer fits. The item stays all the same.
  for (size_t mark = schema.fieldCount; mark < markCount(); mark++) {
    const ValueRef setting = valueWith(mark);
    const uint8_t* value = stagedRoot().value + setting.offset;
    if (setting.field->has(kConfig) && setting.exists(schema.staged) && findMisfit(*setting.field, value))
      setting.notes() = kRejected;
  }
}

void writeItemEntries(store::Batch& batch, const Field& collection, bool undoes, void* copy) {
  if (!differs(collection, copy) && !((batch.wantsAll() || persist::isInUse()) && isListStored(collection))) return;
  const ItemList live(collection);
  const ItemList staged(collection, copy);
  const bool writesAll = batch.wantsAll() || !isListStored(collection);
  for (size_t slot = 0; slot < collection.count(); slot++) {
    if (live.idIn(slot) == staged.idIn(slot)) continue;
    // A new item drops its id too: a firmware with a smaller `max` has left the entries of those past it.
    for (const uint32_t id : {live.idIn(slot), staged.idIn(slot)}) {
      if (id) dropItem(batch, collection, id);
    }
  }
  if (writesAll || !staged.hasIdsOf(live)) {
    writePath(batch.path(), collection, collection.offset());
    if (Writer* out = batch.put()) staged.writeIds(*out);
  }
  const CollectionRule rule = ruleOf(collection);
  for (size_t i = 0; i < collection.count() * rule.entityCount; i++) {
    const ValueRef setting = valueWith(rule.firstMark + i);
    const bool joins = persist::isInUse() && persist::joinsSave(setting);
    if (setting.field->has(kConfig) && (writesAll || joins ? setting.exists(copy) : isEdited(setting)))
      writeEntry(batch, setting, undoes, copy);
  }
}

void noteListsStored(uint32_t resetMask) {
  for (size_t i = 0; i < collectionCount(); i++) {
    const Field& collection = collectionAt(i);
    const bool isReset = resetMask >> collection.module() & 1;
    if (isReset || differs(collection, schema.staged)) setListStored(collection, !isReset);
  }
}

}  // namespace espalier::core
