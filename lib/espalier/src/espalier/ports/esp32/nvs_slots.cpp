// Keeps each slot as a blob in NVS, which neither a filesystem image nor a firmware update covers.
#ifdef ESP_PLATFORM

#include <nvs.h>
#include <stdlib.h>
#include <string.h>

#include "../../port.h"

namespace espalier::port {
namespace {

/// NVS reads and writes a blob only as a whole, so one is held on the heap while it is in use.
struct Blob {
  static constexpr uint8_t kNone = 0xFF;

  bool resize(size_t wanted) {
    auto* grown = static_cast<char*>(realloc(bytes, wanted ? wanted : 1));
    if (!grown) return false;
    bytes = grown;
    size = wanted;
    return true;
  }

  void clear() {
    free(bytes);
    *this = {};
  }

  char* bytes = nullptr;
  size_t size = 0;
  uint8_t slot = kNone;
};

/// Runs `use(handle, key)` in our namespace.
template <typename Use>
esp_err_t withKey(uint8_t slot, nvs_open_mode_t mode, Use use) {
  nvs_handle_t handle;
  esp_err_t error = nvs_open("espalier", mode, &handle);
  if (error != ESP_OK) return error;
  char key[] = "settings0";
  key[8] = static_cast<char>('0' + slot);
  error = use(handle, key);
  if (error == ESP_OK && mode == NVS_READWRITE) error = nvs_commit(handle);
  nvs_close(handle);
  return error;
}

class NvsSlots final : public SlotStore {
 public:
  // Two copies and one being replaced have to fit the stock 20 kB partition, beside what Wi-Fi keeps there.
  size_t capacity() override { return 4096; }

  size_t read(uint8_t slot, size_t offset, char* buffer, size_t size) override {
    if (read_.slot != slot && !fetch(slot)) {
      // Unreadable is not empty: a lone mark makes the record count as damaged, so that no save replaces it unseen.
      *buffer = '?';
      return offset == 0;
    }
    if (offset >= read_.size) return 0;
    const size_t count = read_.size - offset < size ? read_.size - offset : size;
    memcpy(buffer, read_.bytes + offset, count);
    return count;
  }

  bool beginWrite(uint8_t slot) override {
    written_.slot = slot;
    return true;
  }

  bool write(const char* bytes, size_t size) override {
    if (!written_.resize(written_.size + size)) return false;
    memcpy(written_.bytes + written_.size - size, bytes, size);
    return true;
  }

  bool endWrite() override {
    read_.clear();
    const auto store = [this](nvs_handle_t handle, const char* key) {
      return nvs_set_blob(handle, key, written_.bytes, written_.size);
    };
    const bool stored = written_.size && withKey(written_.slot, NVS_READWRITE, store) == ESP_OK;
    written_.clear();
    return stored;
  }

  bool erase(uint8_t slot) override {
    read_.clear();
    const esp_err_t error = withKey(slot, NVS_READWRITE, nvs_erase_key);
    return error == ESP_OK || error == ESP_ERR_NVS_NOT_FOUND;
  }

  void release() override { read_.clear(); }

 private:
  bool fetch(uint8_t slot) {
    read_.clear();
    const esp_err_t error = withKey(slot, NVS_READONLY, [this](nvs_handle_t handle, const char* key) {
      size_t size = 0;
      const esp_err_t found = nvs_get_blob(handle, key, nullptr, &size);
      if (found != ESP_OK) return found;
      return read_.resize(size) ? nvs_get_blob(handle, key, read_.bytes, &size) : esp_err_t{ESP_ERR_NO_MEM};
    });
    if (error != ESP_OK) read_.clear();
    if (error != ESP_OK && error != ESP_ERR_NVS_NOT_FOUND) return false;
    read_.slot = slot;
    return true;
  }

  Blob read_;
  Blob written_;
};

NvsSlots nvsSlots;

}  // namespace

SlotStore& slots() { return nvsSlots; }

}  // namespace espalier::port

#endif
