#pragma once

// The part of ESP-IDF's interface that nvs_slots.cpp uses. nvs.cpp implements it.
#include <stddef.h>
#include <stdint.h>

using esp_err_t = int;
enum : esp_err_t { ESP_OK, ESP_FAIL, ESP_ERR_NO_MEM, ESP_ERR_NVS_NOT_FOUND, ESP_ERR_NVS_NOT_ENOUGH_SPACE };
using nvs_handle_t = uint32_t;
enum nvs_open_mode_t { NVS_READONLY, NVS_READWRITE };
struct nvs_stats_t {
  size_t used_entries;
  size_t total_entries;
};

esp_err_t nvs_open(const char* name, nvs_open_mode_t mode, nvs_handle_t* handle);
inline esp_err_t nvs_commit(nvs_handle_t) { return ESP_OK; }
inline void nvs_close(nvs_handle_t) {}
esp_err_t nvs_get_blob(nvs_handle_t handle, const char* key, void* bytes, size_t* size);
esp_err_t nvs_set_blob(nvs_handle_t handle, const char* key, const void* bytes, size_t size);
esp_err_t nvs_get_str(nvs_handle_t handle, const char* key, char* text, size_t* size);
esp_err_t nvs_set_str(nvs_handle_t handle, const char* key, const char* text);
esp_err_t nvs_erase_key(nvs_handle_t handle, const char* key);
esp_err_t nvs_get_stats(const char* partition, nvs_stats_t* stats);
esp_err_t nvs_get_used_entry_count(nvs_handle_t handle, size_t* count);
