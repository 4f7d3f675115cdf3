#pragma once

#include "../json/event.h"
#include "../schema/schema.h"
#include "record.h"

// What is stored is an ordered list of entries, each a path and a JSON value. The store does not know what a path
// means, and keeps the entries that this firmware has no use for. Use it under the lock.
namespace espalier::core::store {

enum class Health : uint8_t {
  Ok,
  Recovered,  // one copy was damaged, and the other was used
  Lost,       // no copy could be read, so the defaults are in use
};

enum class Outcome : uint8_t { Stored, TooLarge, Failed };

/// Finds what is stored, and repairs it. Call it before the rest.
void open();

/// Goes through the entries, oldest first. Where two reach the same value, the later one wins.
class Reader {
 public:
  Reader();
  ~Reader();

  /// Moves to the next entry, whether or not the value of this one was read.
  bool next();
  /// A path longer than kMaxPath is cut after one more byte, so that it matches no known one.
  std::string_view path() const { return {path_, size_}; }
  /// An entry without one says that its setting has the default.
  bool hasValue();
  /// Call it at most once for an entry. Returns false when the value is malformed, or the sink has refused it.
  bool readValue(EventSink& sink);

 private:
  SlotReader slot_;
  char path_[kMaxPath + 1];
  size_t size_ = 0;
};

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

/// Stores all the changes or none: `commit([&](Batch& batch) { … })`.
Outcome commit(Changes changes);

/// Drops everything, kept copies of damaged records too, and stores these changes: both or neither.
bool clear(Changes changes);

/// It grows with every commit, across restarts too.
uint32_t generation();
Health health();
/// Whether a damaged record has been put aside.
bool hasDamagedCopy();

}  // namespace espalier::core::store
