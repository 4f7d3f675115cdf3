#ifdef ESP_PLATFORM

#include <esp_ota_ops.h>
#include <esp_system.h>
#include <esp_timer.h>
#include <espalier/ports/board.h>
#include <sdkconfig.h>

#include <algorithm>

#include "flasher.h"

namespace espalier::modules::update::flasher {
namespace {

constexpr uint32_t kSector = 4096;
// Erasing this much at once is several times as fast as sector by sector.
constexpr uint32_t kLargeBlock = 65536;

esp_ota_handle_t firmware = 0;
const esp_partition_t* filesystem = nullptr;  // while it is being written
uint32_t written = 0;
uint32_t erased = 0;

// With a single OTA partition, the next one is the one that runs.
const esp_partition_t* sparePartition() {
  const esp_partition_t* next = esp_ota_get_next_update_partition(nullptr);
  return next == esp_ota_get_running_partition() ? nullptr : next;
}

// The one that the port mounts.
const esp_partition_t* filesystemPartition() {
#if !defined(ARDUINO)
  return port::filesystemPartition();
#elif defined(ESPALIER_FS_FATFS)
  return nullptr;
#elif defined(ESPALIER_FS_SPIFFS)
  return esp_partition_find_first(ESP_PARTITION_TYPE_DATA, ESP_PARTITION_SUBTYPE_DATA_SPIFFS, nullptr);
#else
  return esp_partition_find_first(ESP_PARTITION_TYPE_DATA, ESP_PARTITION_SUBTYPE_ANY, "spiffs");
#endif
}

uint32_t sizeOf(const esp_partition_t* partition) { return partition ? partition->size : 0; }

}  // namespace

Limits limits() {
  // An encrypted partition is written in whole lines of 16 bytes, and only once.
  const esp_partition_t* files = filesystemPartition();
  const uint32_t filesystemSize = files && files->encrypted ? 0 : sizeOf(files);
  return {CONFIG_IDF_FIRMWARE_CHIP_ID, sizeOf(sparePartition()), filesystemSize, kSector, 64, 0x20001, kBuiltFormat};
}

Result open(Kind kind, uint32_t) {
  filesystem = kind == Kind::Filesystem ? filesystemPartition() : nullptr;
  written = erased = 0;
  if (filesystem) port::unmountFilesystem();
  if (filesystem || esp_ota_begin(sparePartition(), OTA_WITH_SEQUENTIAL_WRITES, &firmware) == ESP_OK) {
    return Result::ok();
  }
  return Result::failed("the update could not begin; restart the device");
}

bool write(std::string_view bytes) {
  if (bytes.empty()) return true;
  if (!filesystem) return esp_ota_write(firmware, bytes.data(), bytes.size()) == ESP_OK;
  const uint32_t start = written;
  for (written += bytes.size(); erased < written; erased += kLargeBlock) {
    const uint32_t size = std::min<uint32_t>(kLargeBlock, filesystem->size - erased);
    if (esp_partition_erase_range(filesystem, erased, size) != ESP_OK) return false;
  }
  return esp_partition_write(filesystem, start, bytes.data(), bytes.size()) == ESP_OK;
}

Result commit(Kind kind, const Head& head) {
  if (kind == Kind::Filesystem) {
    if (esp_partition_write(filesystem, 0, head, sizeof head) == ESP_OK) port::prepareBoard();
    return port::isMounted() ? Result::ok() : Result::invalid("the image is damaged; it cannot be mounted");
  }
  // This checks the image against the SHA-256 at its end.
  if (esp_ota_end(firmware) != ESP_OK) return Result::invalid("the firmware is damaged, or not for this chip revision");
  if (esp_ota_set_boot_partition(sparePartition()) == ESP_OK) return Result::ok();
  return Result::failed("the new firmware could not be selected");
}

void abort(Kind kind) {
  if (kind == Kind::Firmware) esp_ota_abort(firmware);
  if (kind == Kind::Filesystem) esp_partition_erase_range(filesystem, 0, 2 * kSector);
}

bool isOnTrial() {
  esp_ota_img_states_t state;
  return esp_ota_get_state_partition(esp_ota_get_running_partition(), &state) == ESP_OK &&
         state == ESP_OTA_IMG_PENDING_VERIFY;
}

void endTrial() {
  if (isOnTrial()) esp_ota_mark_app_valid_cancel_rollback();
}

bool wasRolledBack() {
  esp_ota_img_states_t state;
  return sparePartition() && esp_ota_get_state_partition(sparePartition(), &state) == ESP_OK &&
         (state == ESP_OTA_IMG_ABORTED || state == ESP_OTA_IMG_INVALID);
}

#ifdef ARDUINO

// Without this, the Arduino core accepts a new firmware before setup() has run.
extern "C" bool verifyRollbackLater() {
  // No watchdog ends a setup() that waits for ever.
  constexpr uint64_t kLongestStartUs = 120 * 1000 * 1000;
  esp_timer_create_args_t arguments = {};
  arguments.callback = [](void*) {
    if (isOnTrial()) esp_restart();
  };
  esp_timer_handle_t timer;
  if (isOnTrial() && esp_timer_create(&arguments, &timer) == ESP_OK) esp_timer_start_once(timer, kLongestStartUs);
  return true;
}

#endif

}  // namespace espalier::modules::update::flasher

#endif
