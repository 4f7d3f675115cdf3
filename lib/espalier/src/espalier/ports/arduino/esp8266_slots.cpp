// Keeps the slots in sectors that no upload covers, as far as the flash layout has such, and the rest as files.
#if defined(ARDUINO) && defined(ESP8266)

#include <Arduino.h>
#include <coredecls.h>
#include <flash_hal.h>

#include "../../port.h"
#include "../esp8266_layout.h"
#include "../flash_area.h"
#include "../slot_path.h"
#include "board.h"

namespace espalier::port {
namespace {

constexpr uint8_t kNoSlot = 0xFF;

struct Flash {
  static bool read(uint32_t address, uint32_t* words, size_t size) { return ESP.flashRead(address, words, size); }
  static bool write(uint32_t address, const uint32_t* words, size_t size) {
    return ESP.flashWrite(address, words, size);
  }
  static bool erase(uint32_t address) {
    ESP.wdtFeed();
    return ESP.flashEraseSector(address / SPI_FLASH_SEC_SIZE);
  }
};
using Area = FlashArea<Flash>;

Esp8266Layout layout() { return {FS_PHYS_ADDR, FS_PHYS_ADDR + FS_PHYS_SIZE, FS_PHYS_ADDR + (EEPROM_start - FS_start)}; }

// The flash driver yields between its steps, and the filesystem has no lock against the server that then runs.
bool filesInUse = false;
// How often the sketch holds the FilesLock.
uint8_t sketchFileLocks = 0;

fs::FS* useFiles() {
  filesInUse = true;
  return filesystem();
}

// A record of format 1 is UTF-8, which has no 0xFF. Anything else in its sector is no such record.
size_t readFormat1(size_t offset, char* buffer, size_t size) {
  size_t count = 0;
  for (uint32_t content = 0; count < size && offset + count < Area::kSector; count++) {
    const size_t position = offset + count;
    const bool fresh = count == 0 || position % 4 == 0;
    if (fresh && !Flash::read(layout().spareSector + position / 4 * 4, &content, sizeof content)) break;
    buffer[count] = static_cast<char>(content >> (position % 4 * 8));
    if (buffer[count] == '\xFF' || (position == 0 && buffer[0] != '#')) break;
  }
  return count;
}

class FlashSlots final : public SlotStore {
 public:
  FlashSlots() {
    const Esp8266Layout places = layout();
    for (int copy = 0; copy < 2; copy++) {
      if (places.areas[copy]) areas_[copy] = {places.areas[copy], places.sectors};
    }
  }

  size_t capacity() override { return layout().capacity; }
  bool isAtomic(uint8_t slot) override { return slot >= kRecent && areaOf(slot); }

  size_t read(uint8_t slot, size_t offset, char* buffer, size_t size) override {
    // A large save reads the record many times, and in a request it cannot yield.
    if (offset == 0) ESP.wdtFeed();
    if (Area* area = areaOf(slot)) return area->read(slot >= kRecent, offset, buffer, size);
    if (isInSpareSector(slot)) return readFormat1(offset, buffer, size);
    if (readSlot_ != slot) {
      closeRead();
      if (useFiles()) read_ = filesystem()->open(SlotPath(slot).text, "r");
      readSlot_ = slot;
    }
    const int count = read_ && read_.seek(offset) ? read_.read(reinterpret_cast<uint8_t*>(buffer), size) : 0;
    return count > 0 ? static_cast<size_t>(count) : 0;
  }

  bool beginWrite(uint8_t slot, size_t size) override {
    if (readSlot_ == slot) closeRead();
    writtenArea_ = areaOf(slot);
    if (writtenArea_) return writtenArea_->beginWrite(slot >= kRecent, size);
    // That sector may hold a later record by now, so it is never repaired.
    if (isInSpareSector(slot)) return false;
    if (useFiles()) written_ = filesystem()->open(SlotPath(slot).text, "w");
    return written_;
  }

  bool write(const char* bytes, size_t size) override {
    if (writtenArea_) return writtenArea_->write(bytes, size);
    return written_.write(reinterpret_cast<const uint8_t*>(bytes), size) == size;
  }

  // Closing reports no error. The core reads the record back.
  bool endWrite() override {
    written_.close();
    return !writtenArea_ || writtenArea_->endWrite();
  }

  bool erase(uint8_t slot) override {
    if (Area* area = areaOf(slot)) return slot >= kRecent ? !area->holdsRecord() : area->erase();
    if (char first; isInSpareSector(slot)) return !readFormat1(0, &first, 1) || Flash::erase(layout().spareSector);
    if (readSlot_ == slot) closeRead();
    const SlotPath path(slot);
    return !useFiles() || !filesystem()->exists(path.text) || filesystem()->remove(path.text);
  }

  void release() override {
    closeRead();
    for (Area& area : areas_) area.forget();
    filesInUse = false;
  }

 private:
  static bool isInSpareSector(uint8_t slot) { return slot == kFormat1 + 1 && layout().spareSector; }
  Area* areaOf(uint8_t slot) { return slot >= kRecord && areas_[slot % 2] ? &areas_[slot % 2] : nullptr; }

  void closeRead() {
    read_.close();
    readSlot_ = kNoSlot;
  }

  Area areas_[2];
  Area* writtenArea_ = nullptr;
  fs::File read_;
  fs::File written_;
  uint8_t readSlot_ = kNoSlot;
};

}  // namespace

bool hasSettingsOutsideFiles() { return layout().areas[0]; }

bool filesystemIsBusy() { return filesInUse || sketchFileLocks; }

FilesLock::FilesLock() : isHeld_(can_yield() || !filesystemIsBusy()) {
  if (!can_yield()) return;
  // The driver yields once the sketch has run for 10 ms. After this, a short call does not, and keeps no request out.
  if (!filesystemIsBusy()) optimistic_yield(1000);
  sketchFileLocks++;
}

FilesLock::~FilesLock() {
  if (can_yield()) sketchFileLocks--;
}

SlotStore& slots() {
  static FlashSlots flashSlots;
  return flashSlots;
}

}  // namespace espalier::port

#endif
