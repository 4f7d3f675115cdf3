#pragma once

#include "calls/module_base.h"
#include "values.h"

// The types of a schema's collections. See docs/collections.md.
namespace espalier {

/// Goes through a list by position, so that a list which shrinks on the way ends early and safely.
template <typename List>
class ListIterator {
 public:
  constexpr explicit ListIterator(List& list) : list_(&list) {}
  constexpr decltype(auto) operator*() const { return (*list_)[position_]; }
  constexpr void operator++() { position_++; }
  constexpr bool operator!=(const ListIterator&) const { return position_ < list_->size(); }

 private:
  List* list_;
  size_t position_ = 0;
};

/// The settings of a collection's items, in the owner's order: a member of `config`, and of `next` in `check` and
/// `edit`. Each has its `id`. The core relies on the layout.
template <typename T, size_t Capacity>
class Items {
 public:
  constexpr Items() = default;
  constexpr Items(std::initializer_list<T> list) {
    for (const T& item : list) push(item);
  }

  /// Appends an item. One with the id 0 is given its id when the edit is stored. Returns false when the list is full.
  constexpr bool push(const T& item) {
    if (full()) return false;
    uint8_t slot = 0;
    while (isTaken(slot)) slot++;
    items_[slot] = item;
    order_[count_++] = slot;
    return true;
  }
  /// Returns false when there is no such item.
  constexpr bool remove(uint32_t id) {
    size_t position = positionOf(id);
    if (position == count_) return false;
    for (count_--; position < count_; position++) order_[position] = order_[position + 1];
    return true;
  }
  constexpr void clear() { count_ = 0; }

  /// Null when there is no such item.
  constexpr T* find(uint32_t id) { return positionOf(id) < count_ ? &(*this)[positionOf(id)] : nullptr; }
  constexpr const T* find(uint32_t id) const { return positionOf(id) < count_ ? &(*this)[positionOf(id)] : nullptr; }

  constexpr size_t size() const { return count_; }
  constexpr bool empty() const { return count_ == 0; }
  constexpr bool full() const { return count_ == Capacity; }
  constexpr T& operator[](size_t position) { return items_[order_[position]]; }
  constexpr const T& operator[](size_t position) const { return items_[order_[position]]; }
  constexpr ListIterator<Items> begin() { return ListIterator<Items>(*this); }
  constexpr ListIterator<Items> end() { return begin(); }
  constexpr ListIterator<const Items> begin() const { return ListIterator<const Items>(*this); }
  constexpr ListIterator<const Items> end() const { return begin(); }

  // For the core and for generated code.
  T items_[Capacity] = {};
  uint16_t count_ = 0;
  uint8_t order_[Capacity] = {};

 private:
  constexpr size_t positionOf(uint32_t id) const {
    size_t position = 0;
    while (position < count_ && (*this)[position].id != id) position++;
    return position;
  }
  constexpr bool isTaken(size_t slot) const {
    for (size_t position = 0; position < count_; position++) {
      if (order_[position] == slot) return true;
    }
    return false;
  }
};

/// A collection's items with their settings and state, in the owner's order. An `Item` stays where it is for as long
/// as it exists. Use it from a module's hooks.
template <typename Item, typename Config, size_t Capacity>
class Collection {
 public:
  using List = Items<Config, Capacity>;

  /// For generated code.
  constexpr Collection(const List* live, Item* slots, List& (*listIn)(void* settings))
      : live_(live), slots_(slots), listIn_(listIn) {}
  Collection(const Collection&) = delete;
  Collection& operator=(const Collection&) = delete;

  size_t size() const { return live_->size(); }
  bool empty() const { return live_->empty(); }
  bool full() const { return live_->full(); }
  Item& operator[](size_t position) const { return slots_[live_->order_[position]]; }
  ListIterator<const Collection> begin() const { return ListIterator<const Collection>(*this); }
  ListIterator<const Collection> end() const { return begin(); }

  /// Null when there is no such item.
  Item* find(uint32_t id) const {
    const Config* config = live_->find(id);
    return config ? &slots_[config - live_->items_] : nullptr;
  }

  // These check, store and announce a change as a request does.

  /// The new item is the last, and has a new id.
  Result add(Config config = {}) const {
    config.id = 0;
    return change([&](List& list) { return list.push(config); }, 409);
  }
  Result remove(uint32_t id) const {
    return change([&](List& list) { return list.remove(id); }, 404);
  }
  /// `edit(zone.id, [](ZonesConfig& next) { … })`.
  template <typename Change>
  Result edit(uint32_t id, Change apply) const {
    return change(
        [&](List& list) {
          Config* next = list.find(id);
          if (!next) return false;
          apply(*next);
          next->id = static_cast<uint16_t>(id);
          return true;
        },
        404);
  }

 private:
  template <typename Change>
  Result change(Change apply, int refusal) const {
    bool isDone = false;
    auto run = [&](void* settings) { isDone = apply(listIn_(settings)); };
    const Result result =
        core::editSettings([](void* settings, void* given) { (*static_cast<decltype(run)*>(given))(settings); }, &run);
    return !result || isDone ? result : core::refuseItemChange(refusal);
  }

  const List* live_;
  Item* slots_;
  List& (*listIn_)(void* settings);
};

}  // namespace espalier
