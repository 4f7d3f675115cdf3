#if defined(ARDUINO) && defined(ESP8266)

#include <Arduino.h>
#include <Updater.h>
#include <flash_hal.h>

#include <new>
#include <utility>

#include "../../storage/slot_io.h"
#include "../filesystem.h"
#include "board.h"

namespace espalier {
namespace {

/// On some layouts both copies of the settings are files, so one waits here while the filesystem is replaced.
class SparedSettings {
 public:
  bool take() {
    if (port::hasSettingsOutsideFiles()) return true;
    const uint8_t record = filledOf(Slots::kRecord);
    const bool taken = parts_[0].take(record) && parts_[1].take(record + Slots::kRecent - Slots::kRecord) &&
                       parts_[2].take(filledOf(Slots::kFormat1));
    port::slots().release();
    if (!taken) drop();
    return taken;
  }

  // The next start or save makes the second copy.
  void restore() {
    for (const Part& part : parts_) {
      if (!part.size || !port::slots().beginWrite(part.slot, part.size)) continue;
      port::slots().write(part.bytes, part.size);
      port::slots().endWrite();
    }
    port::slots().release();
    drop();
  }

  void drop() {
    for (Part& part : parts_) delete[] std::exchange(part, {}).bytes;
  }

 private:
  using Slots = port::SlotStore;

  struct Part {
    bool take(uint8_t from) {
      core::ByteCounter counter;
      core::SlotReader(from).readUntil(core::SlotReader::kEnd, &counter);
      bytes = new (std::nothrow) char[counter.count];
      size = bytes ? port::slots().read(from, 0, bytes, counter.count) : 0;
      slot = from;
      return size == counter.count;
    }

    char* bytes = nullptr;
    size_t size = 0;
    uint8_t slot = 0;
  };

  static uint8_t filledOf(uint8_t pair) { return pair + core::isEmptySlot(pair); }

  Part parts_[3];
} sparedSettings;

/// Leaves an empty filesystem, since the port formats one that is blank.
void startAfresh() {
  flash_hal_erase(FS_PHYS_ADDR, 2 * FS_PHYS_BLOCK);
  port::prepareBoard();
}

}  // namespace

FilesystemLayout filesystemLayout() {
#ifdef ATOMIC_FS_UPDATE
  const uint32_t size = 0;  // the bootloader would copy the image over the settings
#else
  const uint32_t size = FS_PHYS_SIZE;
#endif
  return {size, FS_PHYS_BLOCK, 32, 0x20000, port::kFilesystemFormat};
}

Result beginFilesystemImage(uint32_t maxSize) {
  if (filesystemLayout().size == 0) return Result::conflict(F("this filesystem cannot be replaced"));
  const port::FilesLock lock;
  if (!lock) return {503, F("the device is busy; try again")};
  if (!sparedSettings.take()) return {503, F("there is too little memory now; try again")};
  Update.runAsync(true);  // the server's callbacks must not yield
  if (!Update.begin(maxSize, U_FS)) {
    sparedSettings.drop();
    return Result::failed(Update.getErrorString());
  }
  port::closeAllFiles();
  port::unmountFilesystem();
  return Result::ok();
}

bool writeFilesystemImage(std::string_view bytes) {
  return Update.write(reinterpret_cast<uint8_t*>(const_cast<char*>(bytes.data())), bytes.size()) == bytes.size();
}

Result commitFilesystemImage(std::string_view head) {
  const port::FilesLock lock;
  // The image may be shorter than `begin` was told. The updater then misses a failure of its last write.
  const bool hasEnded = Update.end(true) && !Update.hasError();
  if (hasEnded && ESP.flashWrite(FS_PHYS_ADDR, reinterpret_cast<const uint8_t*>(head.data()), head.size()))
    port::prepareBoard();
  const bool mounts = port::isMounted();
  if (!mounts) startAfresh();
  sparedSettings.restore();
  return mounts ? Result::ok() : Result::invalid(F("the image is damaged; it cannot be mounted"));
}

void abortFilesystemImage() {
  const port::FilesLock lock;
  Update.end();  // this gives up an image that is not whole
  startAfresh();
  sparedSettings.restore();
}

}  // namespace espalier

#endif
