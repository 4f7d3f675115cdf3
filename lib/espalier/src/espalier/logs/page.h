#pragma once

#include "../schema/fault.h"
#include "log_files.h"

namespace espalier::core::logs {

/// The log at a path such as "garden/runs", in any letter case; or null.
Log* find(std::string_view path);

/// A read of a log: the newest `limit` entries below `before`. It writes its answer a step at a time, and a copy of it
/// is a place to resume from.
class Page {
 public:
  /// The query parameters, each empty when it is left out.
  struct Parameters {
    std::string_view limit;
    std::string_view before;
    std::string_view format;
  };

  /// Fixes which entries are meant, so that later ones do not change the answer.
  bool begin(Log& log, const Parameters& parameters, uint32_t usualLimit, Fault& fault);
  /// For a page that has been begun before.
  static Page of(const Log& log, uint32_t before, uint32_t limit);

  const Log& log() const { return *log_; }
  bool isCsv() const { return isCsv_; }
  uint32_t before() const { return before_; }
  uint32_t limit() const { return left_; }

  bool done() const { return part_ == Part::Done; }
  /// Writes the start, one entry or the end. Under the data lock.
  void step(Writer& out, EntryFinder& finder);

 private:
  enum class Part : uint8_t { Start, FirstEntry, Entry, Done };

  bool writeEntry(Writer& out, EntryFinder& finder);

  const Log* log_ = nullptr;
  uint32_t before_ = 0;
  uint32_t floor_ = 0;
  uint32_t left_ = 0;
  Bookmark bookmark_;
  Part part_ = Part::Start;
  bool isCsv_ = false;
};

}  // namespace espalier::core::logs
