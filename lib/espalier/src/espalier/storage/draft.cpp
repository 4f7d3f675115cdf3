#include "draft.h"

#include <optional>

#include "facts.h"
#include "packing.h"

namespace espalier::core::store {
namespace {

/// NVS wears only the pages that change, so even a record that stays the same has to move now and then.
constexpr size_t kMaxAge = 2000;
/// What a new record costs beside its bytes: on raw flash, the rest of a sector.
constexpr size_t kRecordCost = 2048;

bool isReserved(std::string_view path) {
  const Field* module = findMember(rootField(), takeUntil(path, '/'), Naming::Exact);
  return module && (storeFacts.reservedModules >> module->module() & 1);
}

}  // namespace

/// Packs the changes, or without `out` counts them.
class Draft::Appender final : public Batch {
 public:
  Appender(Draft& draft, Writer* out, Part as) : Batch(draft.wantsAll_), draft_(draft), out_(out), as_(as) {}

  void endEntry() {
    if (packer_) packer_->finish();
    packer_.reset();
    draft_.changesSize_ += size_.count;
    if (!isDrop_) draft_.recordSize_ += size_.count;
    if (!isDrop_ && isReserved_) draft_.reservedSize_ += size_.count;
    size_.count = 0;
  }

 private:
  Writer* take(Change change) override {
    endEntry();
    isDrop_ = change == Change::Drop;
    isReserved_ = isReserved(path_.view());
    if (isDrop_ && out_ && as_ == Part::Record) return nullptr;
    Writer& out = out_ ? *out_ : size_;
    packing::putPath(out, path_.view());
    if (change == Change::Put) return &packer_.emplace(out);
    putNumber(out, isDrop_ ? packing::kDrop : packing::kDefault, 1);
    return nullptr;
  }

  Draft& draft_;
  Writer* out_;
  ByteCounter size_;
  std::optional<packing::Packer> packer_;
  Part as_;
  bool isDrop_ = false;
  bool isReserved_ = false;
};

Draft::Draft(const Copy& from, const Changes* changes, bool wantsAll)
    : from_(from), changes_(changes), wantsAll_(wantsAll) {
  ByteCounter list;
  isWhole_ = words::writeList(list);
  recordSize_ += list.count;
  copyEntries(nullptr, Part::Record);
  appendChanges(nullptr, Part::Record);
}

// These two are apart, so that only one of them is on the stack.
__attribute__((noinline)) void Draft::copyEntries(Writer* out, Part as) {
  CurrentEntries entries(from_, changes_, wantsAll_, as);
  while (entries.next()) {
    EntryReader& entry = entries.entry();
    if (entry.isDrop() && out && as == Part::Record) continue;
    ByteCounter size;
    entry.writePacked(out ? *out : size);
    if (entries.isRecent()) carriedSize_ += size.count;
    if (entry.isDrop()) continue;
    recordSize_ += size.count;
    if (isReserved(entry.path())) reservedSize_ += size.count;
  }
  isWhole_ &= entries.isWhole();
}

__attribute__((noinline)) void Draft::appendChanges(Writer* out, Part as) {
  Appender appender(*this, out, as);
  if (changes_) changes_->writeTo(appender);
  appender.endEntry();
}

size_t Draft::roomTaken() const {
  return recordSize_ + (reservedSize_ < storeFacts.reservedBytes ? storeFacts.reservedBytes - reservedSize_ : 0);
}

bool Draft::fitsRecent() const {
  return changes_ && from_.isUsable && !from_.isText() && !wantsAll_ && !words::hasGrown() && from_.age < UINT16_MAX &&
         kRecentFrame + carriedSize_ + changesSize_ <= Slots::kMaxRecent;
}

// The changes that stay are written again each time. Once that has cost as much as a new record, one is due.
bool Draft::suitsRecent() const {
  return fitsRecent() && from_.age < kMaxAge && from_.age * carriedSize_ <= recordSize_ + kRecordCost;
}

bool Draft::finish(SlotWriter& out, Part as) {
  copyEntries(&out, as);
  appendChanges(&out, as);
  if (isWhole_) endEntries(out);
  return out.finish();
}

bool Draft::writeRecord(uint8_t slot, uint32_t generation, uint32_t origin) {
  SlotWriter out(slot, recordSize_);
  beginRecord(out, generation, origin);
  isWhole_ &= words::writeList(out);
  return finish(out, Part::Record);
}

bool Draft::writeRecent(uint8_t slot) {
  SlotWriter out(slot, kRecentFrame + carriedSize_ + changesSize_);
  beginRecent(out, from_, from_.age + 1U);
  return finish(out, Part::Recent);
}

}  // namespace espalier::core::store
