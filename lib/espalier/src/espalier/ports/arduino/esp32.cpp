#if defined(ARDUINO) && defined(ESP32)

#include <Arduino.h>
#include <esp_netif.h>
#include <esp_timer.h>
#include <freertos/FreeRTOS.h>
#include <freertos/semphr.h>

#include <atomic>

#if defined(ESPALIER_FS_SPIFFS)
#include <SPIFFS.h>
#elif defined(ESPALIER_FS_FATFS)
#include <FFat.h>
#else
#include <LittleFS.h>
#endif

#include "../../port.h"
#include "board.h"

namespace espalier::port {
namespace {

#if defined(ESPALIER_FS_SPIFFS)
auto& volume = SPIFFS;
#elif defined(ESPALIER_FS_FATFS)
auto& volume = FFat;
#else
auto& volume = LittleFS;
#endif

constexpr uint32_t kBriefWaitMs = 250;

bool mounted = false;

SemaphoreHandle_t mutex() {
  static StaticSemaphore_t storage;
  static const SemaphoreHandle_t handle = xSemaphoreCreateRecursiveMutexStatic(&storage);
  return handle;
}

// Written by the server's task alone.
std::atomic<bool> requestWaits{false};

}  // namespace

void prepareBoard() {
  // Opening a port before lwIP's task runs restarts the chip, and a network module may be off or fail.
  esp_netif_init();
  mounted = volume.begin(false);
}

fs::FS* filesystem() { return mounted ? &volume : nullptr; }

void unmountFilesystem() {
  OpenFile::closeAll();
  mounted = false;
  volume.end();
}

FilesystemUse filesystemUse() {
  return {static_cast<uint32_t>(volume.totalBytes()), static_cast<uint32_t>(volume.usedBytes())};
}

// The filesystems have locks of their own.
bool filesystemIsBusy() { return false; }

uint64_t uptimeMs() { return static_cast<uint64_t>(esp_timer_get_time()) / 1000; }

bool lock(bool patient) {
  if (patient) {
    // loop() takes the lock again at once, and on the other core that is quicker than a waiting task wakes.
    if (requestWaits) vTaskDelay(1);
    return xSemaphoreTakeRecursive(mutex(), portMAX_DELAY) == pdTRUE;
  }
  requestWaits = true;
  const bool taken = xSemaphoreTakeRecursive(mutex(), pdMS_TO_TICKS(kBriefWaitMs)) == pdTRUE;
  requestWaits = false;
  return taken;
}

void unlock() { xSemaphoreGiveRecursive(mutex()); }

void restart() { ESP.restart(); }

Hardware hardware() { return {ESP.getChipModel(), ESP.getFreeHeap(), ESP.getMaxAllocHeap()}; }

}  // namespace espalier::port

#endif
