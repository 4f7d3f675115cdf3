#pragma once

// What the ports of the settings' slots stand on, in memory, with a count of erases and a power supply that can fail.
#include <stdint.h>

#include <map>
#include <string>
#include <vector>

namespace board {

/// All that outlives a restart, but for NVS.
struct Flash {
  /// The sectors that have been touched, by their addresses.
  std::map<uint32_t, std::string> sectors;
  /// As in LittleFS, a file changes in one step, when it is closed.
  std::map<std::string, std::string> files;
};
inline Flash flash;
inline bool isMounted = true;
inline bool isOnTrial = false;

/// By the sector's address.
inline std::map<uint32_t, long> erases;
/// Each file that has been written, with its size, or removed, with -1.
inline std::vector<std::pair<std::string, long>> fileWrites;

/// The writes until the power fails, or -1.
inline long powerLeft = -1;
inline bool hasPower() { return powerLeft != 0; }
/// Call it for each write. The last one before the power fails may be done in part.
inline bool spendPower() { return powerLeft < 0 || (powerLeft > 0 && powerLeft--); }

inline bool writeFile(const std::string& path, const std::string& bytes) {
  if (!spendPower()) return false;
  fileWrites.emplace_back(path, bytes.size());
  flash.files[path] = bytes;
  return true;
}

inline bool removeFile(const std::string& path) {
  if (!spendPower()) return false;
  fileWrites.emplace_back(path, -1);
  return flash.files.erase(path);
}

/// The port's side, in esp32.cpp and esp8266.cpp.
void setUp(const std::vector<uint32_t>& layout);
void installFormat1(const std::string& record);
/// Keeps the flash as it is, and returns to that.
void remember();
void recall();

}  // namespace board
