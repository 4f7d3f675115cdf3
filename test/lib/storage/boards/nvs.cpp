// A model of where NVS puts a blob or a string, and of the pages that it erases for that. Each changes in one step.
#include <nvs.h>
#include <string.h>

#include <algorithm>
#include <deque>

#include "board.h"
#include "nvs_partition.h"

namespace {

constexpr size_t kEntries = 126;
constexpr size_t kEntryBytes = 32;

struct Page {
  uint32_t address;
  size_t written = 0;
  std::map<long, size_t> live = {};  // entries, by the version of a blob that they belong to

  size_t used() const {
    size_t sum = 0;
    for (const auto& [version, entries] : live) sum += entries;
    return sum;
  }
  /// For a chunk's bytes, after its header.
  size_t room() const { return written + 1 < kEntries ? (kEntries - written - 1) * kEntryBytes : 0; }
};

struct Blob {
  long version;
  std::string bytes;
};

struct Partition {
  std::vector<Page> pages;  // the last is being filled
  std::deque<uint32_t> blank;
  std::map<std::pair<nvs_handle_t, std::string>, Blob> blobs;
  std::vector<std::string> namespaces;
  long lastVersion = 0;
} partition, remembered;

// One page stays blank. The live entries of the page that has the fewest move there, and that one is erased.
bool openPage() {
  auto& pages = partition.pages;
  Page next{partition.blank.front()};
  if (partition.blank.size() == 1) {
    const auto emptiest =
        std::min_element(pages.begin(), pages.end(), [](const Page& a, const Page& b) { return a.used() < b.used(); });
    if (emptiest->used() == kEntries) return false;
    next = {next.address, emptiest->used(), emptiest->live};
    board::erases[emptiest->address]++;
    partition.blank.push_back(emptiest->address);
    pages.erase(emptiest);
  }
  partition.blank.pop_front();
  pages.push_back(next);
  return true;
}

void put(long version, size_t entries) {
  partition.pages.back().written += entries;
  partition.pages.back().live[version] += entries;
}

void eraseVersion(long version) {
  for (Page& page : partition.pages) page.live.erase(version);
}

// In chunks, each with a header, and then an entry that lists them.
bool putBlob(long version, size_t size) {
  for (size_t left = size; left;) {
    const size_t room = partition.pages.back().room();
    if (left == size && room < size && room < 400) {
      if (!openPage() || partition.pages.back().room() == room) return false;
      continue;
    }
    if (room == 0) return false;
    const size_t chunk = std::min(left, room);
    put(version, 1 + (chunk + kEntryBytes - 1) / kEntryBytes);
    left -= chunk;
    if ((left || room - chunk < kEntryBytes) && !openPage()) return false;
  }
  put(version, 1);
  return true;
}

// In one piece, with a header.
bool putString(long version, size_t size) {
  if (partition.pages.back().room() < size && (!openPage() || partition.pages.back().room() < size)) return false;
  put(version, 1 + (size + kEntryBytes - 1) / kEntryBytes);
  return true;
}

esp_err_t set(nvs_handle_t handle, const char* key, const void* bytes, size_t size, bool (*place)(long, size_t)) {
  if (!board::spendPower()) return ESP_FAIL;
  const long version = ++partition.lastVersion;
  if (!place(version, size)) {
    eraseVersion(version);
    return ESP_ERR_NVS_NOT_ENOUGH_SPACE;
  }
  Blob& blob = partition.blobs[{handle, key}];
  if (blob.version) eraseVersion(blob.version);
  blob = {version, {static_cast<const char*>(bytes), size}};
  return ESP_OK;
}

}  // namespace

void board::nvs::format(uint32_t size) {
  for (uint32_t address = 0; address < size; address += 4096) partition.blank.push_back(address);
  openPage();
}

void board::nvs::remember() { remembered = partition; }
void board::nvs::recall() { partition = remembered; }

esp_err_t nvs_open(const char* name, nvs_open_mode_t mode, nvs_handle_t* handle) {
  auto& names = partition.namespaces;
  *handle = static_cast<nvs_handle_t>(std::find(names.begin(), names.end(), name) - names.begin());
  if (*handle < names.size()) return ESP_OK;
  if (mode == NVS_READONLY) return ESP_ERR_NVS_NOT_FOUND;
  if (partition.pages.back().written == kEntries && !openPage()) return ESP_ERR_NVS_NOT_ENOUGH_SPACE;
  names.push_back(name);
  put(0, 1);
  return ESP_OK;
}

esp_err_t nvs_get_blob(nvs_handle_t handle, const char* key, void* bytes, size_t* size) {
  const auto found = partition.blobs.find({handle, key});
  if (found == partition.blobs.end()) return ESP_ERR_NVS_NOT_FOUND;
  *size = found->second.bytes.size();
  if (bytes) memcpy(bytes, found->second.bytes.data(), *size);
  return ESP_OK;
}

esp_err_t nvs_get_str(nvs_handle_t handle, const char* key, char* text, size_t* size) {
  return nvs_get_blob(handle, key, text, size);
}

esp_err_t nvs_set_blob(nvs_handle_t handle, const char* key, const void* bytes, size_t size) {
  return set(handle, key, bytes, size, putBlob);
}

esp_err_t nvs_set_str(nvs_handle_t handle, const char* key, const char* text) {
  return set(handle, key, text, strlen(text) + 1, putString);
}

esp_err_t nvs_erase_key(nvs_handle_t handle, const char* key) {
  const auto found = partition.blobs.find({handle, key});
  if (found == partition.blobs.end()) return ESP_ERR_NVS_NOT_FOUND;
  if (!board::spendPower()) return ESP_FAIL;
  eraseVersion(found->second.version);
  partition.blobs.erase(found);
  return ESP_OK;
}

esp_err_t nvs_get_stats(const char*, nvs_stats_t* stats) {
  *stats = {0, (partition.pages.size() + partition.blank.size()) * kEntries};
  for (const Page& page : partition.pages) stats->used_entries += page.used();
  return ESP_OK;
}

esp_err_t nvs_get_used_entry_count(nvs_handle_t handle, size_t* count) {
  *count = 0;
  for (const auto& [key, blob] : partition.blobs) {
    for (const Page& page : partition.pages) {
      if (key.first == handle && page.live.count(blob.version)) *count += page.live.at(blob.version);
    }
  }
  return ESP_OK;
}
