// The ESP8266's slots. The layout is the start and the end of the filesystem, and the start of the EEPROM.
#define ARDUINO
#define ESP8266
#include <espalier/ports/arduino/esp8266_slots.cpp>

#include "board.h"

fs::FS* espalier::port::filesystem() {
  static fs::FS volume;
  return board::isMounted ? &volume : nullptr;
}

namespace board {

static Flash remembered;

void setUp(const std::vector<uint32_t>& layout) {
  FS_start = FS_PHYS_ADDR = layout[0];
  FS_PHYS_SIZE = layout[1] - layout[0];
  EEPROM_start = layout[2];
}

void installFormat1(const std::string& record) {
  const uint32_t end = FS_PHYS_ADDR + FS_PHYS_SIZE;
  flash.files["/espalier-settings-0"] = record;
  if (EEPROM_start == end) flash.files["/espalier-settings-1"] = record;
  if (EEPROM_start != end) flash.sectors[end] = record + std::string(4096 - record.size(), '\xFF');
}

void remember() { remembered = flash; }
void recall() { flash = remembered; }

}  // namespace board
