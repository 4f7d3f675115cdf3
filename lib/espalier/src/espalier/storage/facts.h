#pragma once

#include <stdint.h>

namespace espalier::core {

/// What the build has worked out for the store. Generated code defines `storeFacts`; see scripts/codegen/store.ts.
struct StoreFacts {
  const char* const* words;  // texts that the entries of items repeat, in flash
  uint32_t wordCount;
  uint32_t reservedModules;  // a bit for each module whose settings have room that nothing else can take
  uint32_t reservedBytes;    // the most that those can need
  uint32_t boardCapacity;    // for the simulator
};
extern const StoreFacts storeFacts;

}  // namespace espalier::core
