#include "reset.h"

#include <atomic>

#include "../log.h"
#include "../sync/locks.h"
#include "data_files.h"
#include "store.h"

namespace espalier::core::reset {
namespace {

// No module has a dot in its name.
const char kMark[] ESPALIER_FLASH = "espalier.reset";

std::atomic<bool> underWay{false};

}  // namespace

bool isUnderWay() { return underWay; }

bool begin() {
  const auto mark = [](store::Batch& batch) {
    batch.path().text(kMark);
    if (Writer* out = batch.put()) out->boolean(true);
  };
  if (!store::clear(mark)) return false;
  const DataLock lock;
  underWay = true;
  // Already now, for a device that is unplugged and passed on.
  eraseDataFiles();
  return true;
}

void finish(void (*eraseModulesData)()) {
  bool isMarked = false;
  bool hasOthers = false;
  for (store::Reader reader; reader.next();) (equals(reader.path(), kMark) ? isMarked : hasOthers) = true;
  if (!isMarked) return;
  // The device has been set up since: by an older firmware, or after the mark could not be erased.
  if (hasOthers) {
    store::commit([](store::Batch& batch) {
      batch.path().text(kMark);
      batch.drop();
    });
    return;
  }
  underWay = true;
  eraseModulesData();
  const bool hasNoFiles = eraseDataFiles();
  // This also drops a copy that a power cut has torn, which has been put aside.
  if (!store::clear([](store::Batch&) {}) || !hasNoFiles)
    logLine(LogLevel::Error, ESPALIER_TEXT("the factory reset could not erase everything; the flash may be failing"));
  underWay = false;
}

}  // namespace espalier::core::reset
