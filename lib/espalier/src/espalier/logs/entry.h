#pragma once

#include "log_files.h"

// An entry is stored as JSON with its members' names, and read by the schema of today.
namespace espalier::core::logs {

/// Cuts each string to the characters that it may have, and puts a question mark for each byte that is not UTF-8.
void mendStrings(const Field& entry, uint8_t* value);
/// A member that does not fit its schema is written as null.
void writeForStore(Writer& out, const Field& entry, const uint8_t* value);
/// The first such member, or null.
const Field* findUnfitMember(const Field& entry, const uint8_t* value);

/// A stored entry, bound to the log's spare struct. It lasts while the data lock is held, and no other is read.
class LoadedEntry {
 public:
  LoadedEntry(const Log& log, LineReader& lines, const StoredEntry& stored);

  uint32_t seq() const { return seq_; }
  /// 0 when it was not known.
  int64_t time() const { return time_; }
  Presence presenceOf(const Field& member) const;
  const uint8_t* valueOf(const Field& member) const { return log_.slot(log_.capacity) + member.offset(); }
  /// Of a member that is present.
  void writeValue(Writer& out, const Field& member) const;

  void writeJson(Writer& out) const;

 private:
  const Log& log_;
  int64_t time_;
  uint32_t seq_;
  uint32_t nulls_;  // a bit for each member
};

}  // namespace espalier::core::logs
