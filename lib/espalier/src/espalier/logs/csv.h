#pragma once

#include "entry.h"

// RFC 4180, in UTF-8.
namespace espalier::core::logs {

/// With a byte-order mark, without which Excel takes the file for its local code page.
void writeCsvHeader(Writer& out, const Log& log);
void writeCsvRow(Writer& out, const Log& log, const LoadedEntry& entry);

}  // namespace espalier::core::logs
