// The part of a transaction that adds, changes or removes one item of a collection.
#include "../schema/item_ids.h"
#include "../schema/marks.h"
#include "../schema/value.h"
#include "../storage/settings.h"
#include "transaction.h"

namespace espalier::core {

bool Transaction::beginItem(const Resolution& resolution, ItemWrite write) {
  resolution_ = resolution;
  if (!resolution_.isAvailable(fault)) return false;
  const Field& collection = collectionOf(target().field());
  beginConfig(collection, Binder::Mode::Merge);
  namesPositions_ = false;
  const ItemList staged(collection, schema.staged);
  if (isCollection(target().field())) {
    const uint32_t id = nextId(collection, fault);
    if (!id) return false;
    if (staged.add(id) == kNoSlot) {
      resolution_.refuse(fault, 409, nullptr);
      BufferWriter out(fault.message);
      out.text(ESPALIER_TEXT("is full with ")).integer(static_cast<int64_t>(collection.count()));
      out.text(ESPALIER_TEXT(" items; remove one first"));
      return false;
    }
    resolution_.target.enterItem(id);
    write = ItemWrite::Add;
  }
  itemWrite_ = write;
  const size_t slot = staged.slotWith(target().id());
  if (write == ItemWrite::Remove) staged.remove(slot);
  const Binder::Mode mode = write == ItemWrite::Merge ? Binder::Mode::Merge : Binder::Mode::Replace;
  binder_.begin(stagedRoot().member(collection).item(slot), mode, Binder::Manner::Strict, fault);
  return true;
}

/// A write to a whole item may not reach a setting that the transport could not write alone.
bool Transaction::passesFilter(Filter filter) {
  if (!filter(target().field(), target().offset()))
    return resolution_.refuse(fault, 403, ESPALIER_TEXT("cannot be changed this way"));
  for (size_t mark = schema.fieldCount; mark < markCount(); mark++) {
    const ValueRef value = valueWith(mark);
    const Field& field = *value.field;
    if (!field.has(kConfig) || isSameValue(field, stagedRoot().value + value.offset, areaOf(field) + value.offset))
      continue;
    if (!filter(field, value.offset))
      return fault.setAt(field, value.offset, 403, ESPALIER_TEXT("cannot be changed this way"));
  }
  return true;
}

bool Transaction::finishItem(bool onlyChecks, Filter filter) {
  nameItems();
  if (itemWrite_ != ItemWrite::Remove) {
    const bool takesDefaults = itemWrite_ == ItemWrite::Add && reader_.position() == 0;
    const char noMembers[] = {'{', '}'};
    if ((takesDefaults && !push({noMembers, sizeof noMembers})) || !endBody()) return false;
    if (ItemList(collectionOf(target().field()), schema.staged).slotWith(target().id()) == kNoSlot) {
      resolution_.refuse(fault, 400, ESPALIER_TEXT("is given by the device, and never changes; leave it out"));
      fault.extendPath(target().field().begin()->name());
      return false;
    }
  }
  if (filter && !passesFilter(filter)) return false;
  return commit(fault, 0, onlyChecks);
}

}  // namespace espalier::core
