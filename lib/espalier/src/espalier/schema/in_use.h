#pragma once

// Which features the schemas use, so that a firmware pays nothing for the others. A library that is compiled apart from
// the generated code has them all. So these belong in conditions, beside a test at run time, and never in a layout.
#if __has_include(<espalier_in_use.h>)
#include <espalier_in_use.h>
#define ESPALIER_USES(feature) ESPALIER_USES_##feature
#else
#define ESPALIER_USES(feature) 1
#endif

namespace espalier::core {

constexpr bool kUsesCollections = ESPALIER_USES(COLLECTIONS);
constexpr bool kUsesItemSecrets = ESPALIER_USES(ITEM_SECRETS);
constexpr bool kUsesLogs = ESPALIER_USES(LOGS);
constexpr bool kUsesPersist = ESPALIER_USES(PERSIST);
constexpr bool kUsesFlags = ESPALIER_USES(FLAGS);
constexpr bool kUsesPins = ESPALIER_USES(PINS);
constexpr bool kUsesTimesOfDay = ESPALIER_USES(TIMES_OF_DAY);
constexpr bool kUsesTimestamps = ESPALIER_USES(TIMESTAMPS);
constexpr bool kUsesSavedHistories = ESPALIER_USES(SAVED_HISTORIES);

}  // namespace espalier::core
