#pragma once

#include "../schema/in_use.h"
#include "../schema/schema.h"

namespace espalier::core {

/// One `log()` of a schema. Generated code gives the first part. The rest is under the data lock.
struct Log {
  enum class Status : uint8_t { Ok, Full, Missing, Failing };
  static constexpr uint32_t kMostWaiting = 16;

  /// An object with the log's name, module and access. Its rows are apart from `schema.fields`.
  const Field* entry;
  /// The entries that wait for the flash, and after them room for one that is being read.
  void* buffer;
  int64_t* times;
  uint32_t key;  // names its files
  uint32_t keep;
  uint32_t timestamps;  // a bit for each member that is one
  uint8_t capacity;

  uint8_t waiting = 0;
  uint8_t unconfirmed = 0;  // how many of those a write has numbered from `unconfirmedFrom`, but not read back
  uint8_t unsent = 0;       // a bit for each client of /ws
  Status status = Status::Ok;
  bool isLoaded = false;
  bool hasWritten = false;
  bool hasChanged = false;
  bool hasWarnedOfMisfit = false;
  uint32_t unconfirmedFrom = 0;
  uint32_t newest = 0;   // the highest number that has been on flash
  uint32_t cleared = 0;  // entries up to this number are gone
  uint32_t newestAtStart = 0;
  uint32_t lost = 0;
  uint32_t wroteAt = 0;
  uint32_t noticedAt = 0;

  /// About 512 bytes of entries may wait, with their times. No more than `keep`, or they could need many writes.
  static constexpr uint8_t capacityFor(size_t entrySize, size_t keep) {
    const size_t fitting = 512 / (entrySize + sizeof(int64_t));
    const size_t most = keep < kMostWaiting ? keep : kMostWaiting;
    return static_cast<uint8_t>(fitting < 1 ? 1 : fitting < most ? fitting : most);
  }

  uint8_t* slot(size_t index) const { return static_cast<uint8_t*>(buffer) + index * entry->size(); }
  /// The entries above this number are kept.
  uint32_t floor() const {
    const uint32_t last = status == Status::Ok ? newest + waiting : newest;
    return last - cleared > keep ? last - keep : cleared;
  }
  Access accessToRead() const { return entry->has(kAdminOnly) ? Access::Admin : Access::Viewer; }
  bool mayRead(Role role) const { return role >= (entry->has(kAdminOnly) ? Role::Admin : Role::Viewer); }
  Writer& writePath(Writer& out, char separator = '/') const {
    return out.text(moduleField(entry->module()).name()).put(separator).text(entry->name());
  }
};

inline bool hasLogs() { return kUsesLogs && schema.logCount; }

/// For a range-for.
struct AllLogs {
  Log* begin() const { return schema.logs; }
  Log* end() const { return schema.logs + schema.logCount; }
};

}  // namespace espalier::core
