#pragma once

// The part of the ESP8266's Arduino core that esp8266_slots.cpp uses, on NOR flash: a write only clears bits.
#include <stdlib.h>
#include <string.h>

#include "../board.h"

constexpr uint32_t SPI_FLASH_SEC_SIZE = 4096;
inline uint32_t FS_start, FS_PHYS_ADDR, FS_PHYS_SIZE, EEPROM_start;
inline bool can_yield() { return true; }
inline void optimistic_yield(uint32_t) {}

inline struct Esp {
  static char& at(uint32_t address) {
    static std::string* last = nullptr;
    if (address % 4 == 0) last = &board::flash.sectors.try_emplace(address / 4096 * 4096, 4096, '\xFF').first->second;
    return (*last)[address % 4096];
  }

  void wdtFeed() {}

  bool flashRead(uint32_t address, uint32_t* words, size_t size) {
    if (address % 4 || size % 4) abort();
    for (uint32_t i = 0; i < size; i += 4) memcpy(words + i / 4, &at(address + i), 4);
    return true;
  }

  bool flashWrite(uint32_t address, const uint32_t* words, size_t size) {
    if (address % 4 || size % 4) abort();
    if (!board::spendPower()) return false;
    for (uint32_t i = 0; i < (board::hasPower() ? size : size / 2); i++)
      at(address + i) &= reinterpret_cast<const char*>(words)[i];
    return board::hasPower();
  }

  bool flashEraseSector(uint32_t sector) {
    if (!board::spendPower()) return false;
    board::erases[sector * 4096]++;
    const size_t kept = board::hasPower() ? 0 : 100;
    memset(&at(sector * 4096) + kept, 0xFF, 4096 - kept);
    return board::hasPower();
  }
} ESP;

namespace fs {

struct File {
  operator bool() const { return !path.empty(); }
  bool seek(size_t to) { return (offset = to) <= bytes.size(); }
  int read(uint8_t* to, size_t size) { return static_cast<int>(bytes.copy(reinterpret_cast<char*>(to), size, offset)); }
  size_t write(const uint8_t* from, size_t size) { return bytes.append(from, from + size), size; }
  void close() {
    if (isWritten) board::writeFile(path, bytes);
    *this = {};
  }

  std::string path, bytes;
  bool isWritten = false;
  size_t offset = 0;
};

struct FS {
  bool exists(const char* path) { return board::flash.files.count(path); }
  bool remove(const char* path) { return board::removeFile(path); }
  File open(const char* path, const char* mode) {
    return *mode == 'w' ? File{path, "", true} : exists(path) ? File{path, board::flash.files[path]} : File();
  }
};

}  // namespace fs
