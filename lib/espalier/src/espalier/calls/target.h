#pragma once

#include "../schema/binder.h"
#include "../schema/walk.h"

namespace espalier::core {

/// What a path such as "heating/hc2/target" or "heating/entities" names.
class Target {
 public:
  /// Names nothing, until it is assigned.
  constexpr Target() = default;
  static Target root() { return Target(stagedRoot()); }

  /// Follows one name, in any letter case. Returns false, and stays, when an administrator sees none such.
  bool enter(std::string_view name);
  /// Follows the names of `path`, removing each that it could follow. Returns whether it came to the end.
  bool follow(std::string_view& path);

  /// From a collection.
  void enterItem(uint32_t id);

  View view() const { return view_; }
  const Field& field() const { return *place_.field; }
  /// Whether the path ends on a group, so that more names may follow.
  bool isOpenGroup() const { return !closed_ && field().kind() == Kind::Group && !insideEntity_; }
  bool isCommand() const { return field().kind() == Kind::Command; }
  bool isWritable() const {
    return !closed_ && field().has(kConfig) && (field().kind() != Kind::Group || insideEntity_) && !isItemRoute() &&
           !isItemId(field());
  }
  /// Whether the path ends on a collection or on one of its items.
  bool isItemRoute() const { return !closed_ && (isCollection(field()) || isItem(field())); }
  /// Of the item that the path leads to or through; otherwise 0.
  uint32_t id() const { return kUsesCollections ? id_ : 0; }
  /// False when the path leads through an item or an object that is not there now.
  bool exists(StateCopy copy = StateCopy::Live) const;

  // A path is followed before its turn comes, so these look its item up anew. They need the data lock or the lock.

  /// In the staged settings, or among the arguments.
  Place place() const { return {place_.field, place_.value + (id() && !isCommand() ? shift() : 0), place_.fallback}; }
  size_t offset() const { return firstOffset() + (id() ? shift() : 0); }
  /// The same as if its item had the first slot, which needs no lock.
  size_t firstOffset() const { return static_cast<size_t>(place_.value - areaOf(field(), schema.staged)); }
  /// As a reader with that role sees it.
  Walk walk(Role role) const { return {field(), offset(), view_, role}; }

 private:
  explicit Target(const Place& place) : place_(place) {}
  bool enterView(std::string_view name);
  /// How far the item lies from the first slot.
  size_t shift() const;

  Place place_;
  uint16_t id_ = 0;
  View view_ = View::Values;
  bool closed_ = false;
  bool insideEntity_ = false;
};

}  // namespace espalier::core
