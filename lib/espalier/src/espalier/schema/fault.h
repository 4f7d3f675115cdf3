#pragma once

#include "../result.h"
#include "schema.h"

namespace espalier::core {

/// Why a read, a write or a command was refused, in the terms that every transport reports.
struct Fault {
  /// All return false, so that a function can fail with one statement.
  bool set(int newStatus, const char* text, const char* more = nullptr);
  bool setAt(const Field& field, size_t offset, int newStatus, const char* text, const char* more = nullptr);
  /// Takes over a failure of a module's code. `from` is its module or command, and `area` where its fields lie.
  bool setFrom(const Result& result, const Field& from, Flag areaFlag, const void* area, size_t areaSize);
  /// Adds a name that the schema does not know to the path.
  void extendPath(Text name);

  Result toResult() const;

  uint16_t status;
  uint16_t retryAfter;          // seconds, or 0
  ItemName itemName = kLiveId;  // for the paths to come
  const char* code;             // null when the status tells
  char message[Result::kMaxMessage + 1];
  char path[kMaxPath + 32];
};

}  // namespace espalier::core
