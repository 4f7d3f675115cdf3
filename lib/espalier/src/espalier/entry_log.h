#pragma once

#include "fields.h"
#include "result.h"
#include "schema/in_use.h"

// The logs that schemas declare with `log()`. See docs/logs.md. log.h is for lines of text.
namespace espalier {

/// False when no schema has a log, so that the compiler drops the code behind it.
using core::kUsesLogs;

/// A handle to a log of any module, for a transport. Any task may use it, but no interrupt handler.
class EntryLog {
 public:
  /// The most that a firmware has.
  static constexpr size_t kMaxLogs = 16;

  /// No log: it is false.
  constexpr EntryLog() = default;
  /// For the core.
  constexpr explicit EntryLog(size_t index) : number_(static_cast<uint8_t>(index + 1)) {}

  /// At a path such as "garden/runs", in any letter case.
  static EntryLog find(std::string_view path) { return kUsesLogs ? search(path) : EntryLog(); }
  /// `for (EntryLog log = EntryLog::first(); log; log = log.next())`
  static EntryLog first() { return EntryLog().next(); }
  EntryLog next() const { return kUsesLogs ? following() : EntryLog(); }
  explicit operator bool() const { return kUsesLogs && number_; }
  /// From 0, and below `kMaxLogs`.
  size_t index() const { return number_ - size_t{1}; }

  Field module() const;
  Text name() const;
  /// As in "garden/runs".
  void writePath(Writer& out) const;
  bool mayRead(Role role) const;

  /// The `seq` of the newest entry that has been on flash, or 0. It stays when the log is cleared.
  uint32_t newest() const;
  /// The lowest `seq` that is kept and was given since the device started. It may be yet to come.
  uint32_t oldestSinceStart() const;
  /// Writes the JSON of the newest entry below `before`, and returns its `seq`. Returns 0 when there is none.
  uint32_t writeEntry(Writer& out, uint32_t before) const;

  /// Removes every entry. `seq` goes on.
  Result clear() const;

 protected:
  bool appendBytes(const void* entry) const;

 private:
  static EntryLog search(std::string_view path);
  EntryLog following() const;

  uint8_t number_ = 0;
};

/// A log as its module has it.
template <typename Entry>
class EntryLogOf : public EntryLog {
 public:
  using EntryLog::EntryLog;

  /// Copies the entry, with the time. It may wait for the flash. False when the entry is lost, as the filesystem has
  /// refused those before it.
  bool append(const Entry& entry) const { return appendBytes(&entry); }
};

}  // namespace espalier
