#ifdef ESP8266

#include <Arduino.h>
#include <Updater.h>
#include <eboot_command.h>

#include "flasher.h"

namespace espalier::modules::update::flasher {

Limits limits() {
  // No firmware is larger, and a larger file would be put over the settings' sectors.
  constexpr uint32_t kLargestFirmware = 0xFF000;
  return {kEsp8266, std::min(ESP.getFreeSketchSpace(), kLargestFirmware), filesystemLayout()};
}

Result open(uint32_t maxSize) {
  Update.runAsync(true);  // the server's callbacks must not yield
  return Update.begin(maxSize, U_FLASH) ? Result::ok() : Result::failed(Update.getErrorString());
}

bool write(std::string_view bytes) {
  return Update.write(reinterpret_cast<uint8_t*>(const_cast<char*>(bytes.data())), bytes.size()) == bytes.size();
}

Result commit() {
  // An image from a form may be shorter than `open` was told. The updater then misses a failure of its last write.
  if (Update.end(true) && !Update.hasError()) return Result::ok();
  eboot_command_clear();
  return Result::invalid(Update.getErrorString());
}

// This gives up an image that is not whole.
void abort() { Update.end(); }

// The bootloader copies a new firmware over the old one.
bool isOnTrial() { return false; }
void endTrial() {}
bool wasRolledBack() { return false; }

}  // namespace espalier::modules::update::flasher

#endif
