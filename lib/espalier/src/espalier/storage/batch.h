#pragma once

#include "../schema/schema.h"

namespace espalier::core::store {

/// Takes the changes of one commit. For each, write the path to `path()`, and then call one of the other three:
///
///     writePath(batch.path(), field, offset);
///     if (Writer* out = batch.put()) walk.writeAll(*out);
///
/// Give a path one value at most, and drop a path before putting anything at or below it.
class Batch {
 public:
  Writer& path() { return path_ = BufferWriter(text_); }
  /// Replaces the entry with just this path, and makes it the newest. Returns where its JSON goes, or null when this
  /// pass needs none.
  Writer* put() { return take(Change::Put); }
  /// The same with an entry that has no value. It undoes an older one that reaches the setting by another path.
  void putDefault() { take(Change::PutDefault); }
  /// Drops every entry at and below the path, and takes no room.
  void drop() { take(Change::Drop); }

  /// Whether the store has lost entries since it was opened. Then give it all that is in force, changed or not.
  bool wantsAll() const { return wantsAll_; }

 protected:
  enum class Change : uint8_t { Put, PutDefault, Drop };

  explicit Batch(bool wantsAll) : wantsAll_(wantsAll) {}
  ~Batch() = default;
  virtual Writer* take(Change change) = 0;

  char text_[kMaxPath + 1];
  BufferWriter path_{text_};
  bool wantsAll_;
};

/// Gives a batch its changes. It is called several times for one commit, and has to do the same each time.
class Changes {
 public:
  template <typename Write>
  Changes(const Write& write)  // NOLINT(google-explicit-constructor): it stands for a lambda
      : context_(&write),
        call_([](const void* context, Batch& batch) { (*static_cast<const Write*>(context))(batch); }) {}

  void writeTo(Batch& batch) const { call_(context_, batch); }

 private:
  const void* context_;
  void (*call_)(const void* context, Batch& batch);
};

}  // namespace espalier::core::store
