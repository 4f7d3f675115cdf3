#pragma once

#include "../json/event.h"
#include "current_entries.h"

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
  std::string_view path() { return entries_.entry().path(); }
  /// An entry without one says that its setting has the default.
  bool hasValue() { return entries_.entry().hasValue(); }
  /// Call it at most once for an entry. Returns false when the value is malformed, or the sink has refused it.
  bool readValue(EventSink& sink);

 private:
  CurrentEntries entries_;
};

/// Stores all the changes or none: `commit([&](Batch& batch) { … })`. Changes that take no more room than what they
/// replace are never too large.
Outcome commit(Changes changes);
/// Tells whether there is room for a commit, and writes nothing.
Outcome check(Changes changes);
/// After TooLarge: by how many bytes.
size_t excess();

/// Drops everything, kept copies of damaged records too, and stores these changes: both or neither.
bool clear(Changes changes);

/// Erases what release 0.1 has stored, once nothing will roll back to it. Call it often.
void tidy();

/// It grows with every commit, across restarts too.
uint32_t generation();
Health health();
/// Whether a damaged record has been put aside.
bool hasDamagedCopy();
/// In bytes. What is reserved counts as used. After an update, `used` may be the larger.
size_t used();
size_t size();

}  // namespace espalier::core::store
