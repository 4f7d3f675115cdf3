#ifdef ESP8266

#include <Arduino.h>
#include <Updater.h>
#include <eboot_command.h>
#include <espalier/port.h>
#include <espalier/ports/arduino/board.h>
#include <flash_hal.h>

#include <memory>

#include "flasher.h"

namespace espalier::modules::update::flasher {
namespace {

// On some layouts both copies of the settings are files, so one waits here while the filesystem is replaced.
std::unique_ptr<char[]> settings;
size_t settingsSize = 0;

bool keepSettings() {
  port::SlotStore& slots = port::slots();
  settings.reset(new (std::nothrow) char[slots.capacity()]);
  if (!settings) return false;
  settingsSize = slots.read(0, 0, settings.get(), slots.capacity());
  if (!settingsSize) settingsSize = slots.read(1, 0, settings.get(), slots.capacity());
  slots.release();
  return true;
}

// The next start or save makes the second copy.
void restoreSettings() {
  port::SlotStore& slots = port::slots();
  if (settingsSize && slots.beginWrite(0)) {
    slots.write(settings.get(), settingsSize);
    slots.endWrite();
  }
  slots.release();
  settings.reset();
}

/// Leaves an empty filesystem, since the port formats one that is blank.
void startAfresh() {
  flash_hal_erase(FS_PHYS_ADDR, 2 * FS_PHYS_BLOCK);
  port::prepareBoard();
}

}  // namespace

Limits limits() {
#ifdef ATOMIC_FS_UPDATE
  const uint32_t filesystemSize = 0;  // the bootloader would copy the image over the settings
#else
  const uint32_t filesystemSize = FS_PHYS_SIZE;
#endif
  return {kEsp8266, ESP.getFreeSketchSpace(), filesystemSize, FS_PHYS_BLOCK, 32, 0x20000, kBuiltFormat};
}

Result open(Kind kind, uint32_t maxSize) {
  const bool isFilesystem = kind == Kind::Filesystem;
  if (isFilesystem && !keepSettings()) return {503, F("there is too little memory now; try again")};
  Update.runAsync(true);  // the server's callbacks must not yield
  if (!Update.begin(maxSize, isFilesystem ? U_FS : U_FLASH)) {
    settings.reset();
    return Result::failed(Update.getErrorString());
  }
  if (isFilesystem) port::unmountFilesystem();
  return Result::ok();
}

bool write(std::string_view bytes) {
  return Update.write(reinterpret_cast<uint8_t*>(const_cast<char*>(bytes.data())), bytes.size()) == bytes.size();
}

Result commit(Kind kind, const Head& head) {
  // An image from a form may be shorter than `open` was told. The updater then misses a failure of its last write.
  const bool ended = Update.end(true) && !Update.hasError();
  if (!ended) eboot_command_clear();
  if (kind == Kind::Firmware) return ended ? Result::ok() : Result::invalid(Update.getErrorString());
  if (ended && ESP.flashWrite(FS_PHYS_ADDR, head, sizeof head)) port::prepareBoard();
  const bool mounts = port::filesystem();
  if (!mounts) startAfresh();
  restoreSettings();
  return mounts ? Result::ok() : Result::invalid(F("the image is damaged; it cannot be mounted"));
}

void abort(Kind kind) {
  Update.end();  // this gives up an image that is not whole
  if (kind == Kind::Firmware) return;
  startAfresh();
  restoreSettings();
}

// The bootloader copies a new firmware over the old one.
bool isOnTrial() { return false; }
void endTrial() {}
bool wasRolledBack() { return false; }

}  // namespace espalier::modules::update::flasher

#endif
