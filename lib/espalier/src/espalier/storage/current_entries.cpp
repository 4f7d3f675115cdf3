#include "current_entries.h"

#include <new>

namespace espalier::core::store {
namespace {

// FNV-1a. With 63 bits of it, no two paths of a device will ever be taken for each other.
constexpr uint64_t kEmptyHash = 0xCBF29CE484222325;
uint64_t extended(uint64_t hash, char c) { return (hash ^ static_cast<uint8_t>(c)) * 0x100000001B3; }

}  // namespace

/// Takes changes, and marks the entries that they supersede: some at a time, since each time reads the part through.
class CurrentEntries::Marker final : public Batch {
 public:
  explicit Marker(CurrentEntries& owner) : Batch(owner.wantsAll_), owner_(owner) {}

  void add(std::string_view path, bool drops) {
    uint64_t hash = kEmptyHash;
    for (const char c : path) hash = extended(hash, c);
    hashes_[count_++] = keyOf(hash, drops);
    if (count_ == sizeof hashes_ / sizeof *hashes_) flush();
  }

  __attribute__((noinline)) void addRecent() {
    EntryReader recent(owner_.copy_, Part::Recent);
    while (recent.next()) add(recent.path(), recent.isDrop());
    owner_.isWhole_ &= recent.isWhole();
  }

  __attribute__((noinline)) void flush() {
    if (count_ == 0) return;
    EntryReader stored(owner_.copy_, owner_.part_);
    for (size_t index = 0; stored.next(); index++) {
      const size_t bit = index - owner_.index_;
      if (bit < kWindow && supersedes(stored)) owner_.superseded_[bit / 8] |= static_cast<uint8_t>(1 << bit % 8);
    }
    owner_.isWhole_ &= stored.isWhole();
    count_ = 0;
  }

 private:
  static uint64_t keyOf(uint64_t hash, bool drops) { return hash << 1 | drops; }

  Writer* take(Change change) override {
    add(path_.view(), change == Change::Drop);
    return nullptr;
  }

  bool has(uint64_t hash, bool drops) const {
    for (size_t i = 0; i < count_; i++) {
      if (hashes_[i] == keyOf(hash, drops)) return true;
    }
    return false;
  }

  // A stored drop outlives a new value at its path, since it also covers what lies below.
  bool supersedes(const EntryReader& stored) const {
    uint64_t hash = kEmptyHash;
    for (const char c : stored.path()) {
      if (c == '/' && has(hash, true)) return true;
      hash = extended(hash, c);
    }
    return has(hash, true) || (!stored.isDrop() && has(hash, false));
  }

  CurrentEntries& owner_;
  size_t count_ = 0;
  uint64_t hashes_[16];
};

CurrentEntries::CurrentEntries(const Copy& copy, const Changes* changes, bool wantsAll, Part from)
    : copy_(copy), changes_(changes), entry_(copy, from), part_(from), wantsAll_(wantsAll) {}

__attribute__((noinline)) void CurrentEntries::markWindow() {
  memset(superseded_, 0, sizeof superseded_);
  Marker marker(*this);
  if (copy_.age && !isRecent()) marker.addRecent();
  if (changes_) changes_->writeTo(marker);
  marker.flush();
}

bool CurrentEntries::next() {
  while (isRecent() ? copy_.age : copy_.isUsable) {
    if (entry_.next()) {
      const size_t bit = index_ % kWindow;
      if (bit == 0) markWindow();
      index_++;
      if (!(superseded_[bit / 8] >> bit % 8 & 1)) return true;
      continue;
    }
    isWhole_ &= entry_.isWhole();
    if (isRecent() || !copy_.age) break;
    part_ = Part::Recent;
    index_ = 0;
    new (&entry_) EntryReader(copy_, part_);
  }
  return false;
}

}  // namespace espalier::core::store
