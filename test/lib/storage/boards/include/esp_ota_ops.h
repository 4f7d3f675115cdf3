#pragma once

#include <nvs.h>

#include "../board.h"

enum esp_ota_img_states_t { ESP_OTA_IMG_VALID, ESP_OTA_IMG_PENDING_VERIFY };
inline const void* esp_ota_get_running_partition() { return nullptr; }
inline esp_err_t esp_ota_get_state_partition(const void*, esp_ota_img_states_t* state) {
  *state = board::isOnTrial ? ESP_OTA_IMG_PENDING_VERIFY : ESP_OTA_IMG_VALID;
  return ESP_OK;
}
