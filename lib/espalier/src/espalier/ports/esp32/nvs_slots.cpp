// Keeps each slot under a key in NVS, which neither a filesystem image nor a firmware update covers. Once the record is
// too large to be there twice, its second copy is a file.
#ifdef ESP_PLATFORM

#include <esp_ota_ops.h>
#include <nvs.h>
#include <stdlib.h>
#include <string.h>

#include <algorithm>

#include "../../files.h"
#include "../../port.h"
#include "../slot_path.h"
#include "cobs.h"

namespace espalier::port {
namespace {

// NVS counts in entries. scripts/build/store-room.ts has these figures too.
constexpr size_t kEntryBytes = 32;
/// The page that NVS keeps empty.
constexpr size_t kPageEntries = 126;
/// At least this many are left to the SDK and to `Preferences`.
constexpr size_t kOthersEntries = 144;
/// For the recent changes, and to spread their wear over.
constexpr size_t kSpareEntries = 56;
constexpr size_t kFreeBesideTwo = 2560;
constexpr size_t kLeastCapacity = 1024;
/// The heap holds the record twice during a save.
constexpr size_t kMostCapacity = 24576;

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

/// The recent changes are a string, which takes one entry less than a blob: a third of the wear, for one value.
bool isString(uint8_t slot) { return slot >= SlotStore::kRecent; }

/// Without `bytes` it only tells the size.
esp_err_t getFromNvs(uint8_t slot, char* bytes, size_t& size) {
  return withKey(slot, NVS_READONLY, [&](nvs_handle_t handle, const char* key) {
    return isString(slot) ? nvs_get_str(handle, key, bytes, &size) : nvs_get_blob(handle, key, bytes, &size);
  });
}

size_t sizeInNvs(uint8_t slot) {
  size_t size = 0;
  return getFromNvs(slot, nullptr, size) == ESP_OK ? size : 0;
}

bool eraseInNvs(uint8_t slot) {
  const esp_err_t error = withKey(slot, NVS_READWRITE, nvs_erase_key);
  return error == ESP_OK || error == ESP_ERR_NVS_NOT_FOUND;
}

/// The most that the record may take where it is there once.
size_t roomInNvs() {
  nvs_stats_t stats = {};
  size_t own = 0;
  nvs_get_stats(nullptr, &stats);
  withKey(0, NVS_READONLY, [&](nvs_handle_t handle, const char*) { return nvs_get_used_entry_count(handle, &own); });
  const size_t others = stats.used_entries > own + kOthersEntries ? stats.used_entries - own : kOthersEntries;
  const size_t taken = kPageEntries + others + kSpareEntries;
  const size_t bytes = stats.total_entries > taken ? (stats.total_entries - taken) * kEntryBytes : 0;
  return std::max(bytes, kLeastCapacity);
}

/// A blob that NVS finds no room for halfway may leave chunks behind, which take room until the next start.
bool hasFreeEntriesFor(size_t size) {
  nvs_stats_t stats = {};
  nvs_get_stats(nullptr, &stats);
  // A chunk has a header, and there may be one in each page.
  const size_t needed = size / kEntryBytes + 2 + stats.total_entries / kPageEntries;
  return stats.used_entries + kPageEntries + needed <= stats.total_entries;
}

/// Two copies wear NVS twice as fast, so they leave more of it free. And a firmware that is rolled back to needs room
/// for two copies of its own record.
bool fitsTwice(size_t size) { return 2 * (size + sizeInNvs(SlotStore::kFormat1)) + kFreeBesideTwo <= roomInNvs(); }

bool mayBeFile(uint8_t slot) { return slot >= SlotStore::kRecord ? slot % 2 : slot >= SlotStore::kAside; }
bool isFile(uint8_t slot) { return mayBeFile(slot) && fileKind(SlotPath(slot).text) == FileKind::File; }
bool eraseFile(uint8_t slot) { return !isFile(slot) || removeFile(SlotPath(slot).text); }

/// NVS reads and writes a blob only as a whole, so a slot is held on the heap while it is in use.
struct Blob {
  static constexpr uint8_t kNone = 0xFF;

  bool allocate(uint8_t forSlot, size_t wanted) {
    clear();
    bytes = static_cast<char*>(malloc(wanted ? wanted : 1));
    if (bytes) *this = {bytes, wanted, forSlot};
    return bytes;
  }

  void clear() {
    free(bytes);
    *this = {};
  }

  /// An empty slot is loaded too.
  bool load(uint8_t from) {
    size_t found = 0;
    esp_err_t error = getFromNvs(from, nullptr, found);
    if (error == ESP_OK) error = allocate(from, found) ? getFromNvs(from, bytes, found) : esp_err_t{ESP_ERR_NO_MEM};
    if (error == ESP_OK && isString(from)) size = cobs::decode(bytes);
    const bool loaded = error == ESP_OK || (error == ESP_ERR_NVS_NOT_FOUND && loadFile(from));
    if (!loaded) clear();
    return loaded;
  }

  bool loadFile(uint8_t from) {
    // The recent changes are where their record is.
    const bool isElsewhere = from >= SlotStore::kRecent && sizeInNvs(static_cast<uint8_t>(from - 2));
    if (isElsewhere || !isFile(from)) return allocate(from, 0);
    FileReader file;
    return file.open(SlotPath(from).text) && allocate(from, file.size()) && file.read(0, bytes, size) == size;
  }

  bool storeInNvs() const {
    if (!hasFreeEntriesFor(size)) return false;
    Blob text;
    if (isString(slot)) {
      if (!text.allocate(slot, cobs::encodedSize(size))) return false;
      cobs::encode(bytes, size, text.bytes);
    }
    const esp_err_t error = withKey(slot, NVS_READWRITE, [&](nvs_handle_t handle, const char* key) {
      return isString(slot) ? nvs_set_str(handle, key, text.bytes) : nvs_set_blob(handle, key, bytes, size);
    });
    text.clear();
    return error == ESP_OK;
  }

  bool storeAsFile() const {
    FileWriter file;
    if (file.open(SlotPath(slot).text) && file.write({bytes, size}) && file.close()) return true;
    file.close();
    eraseFile(slot);
    return false;
  }

  char* bytes = nullptr;
  size_t size = 0;
  uint8_t slot = kNone;
};

class NvsSlots final : public SlotStore {
 public:
  size_t capacity() override {
    const size_t room = roomInNvs();
    // A filesystem that is away for an update takes no room from what is stored already.
    const bool hasFiles = filesystemIsReady() || sizeInNvs(kRecord) > room / 2;
    return std::min(hasFiles ? room : room / 2, kMostCapacity);
  }

  bool isAtomic(uint8_t slot) override { return slot == kRecent; }

  bool mayRollBack() override {
    esp_ota_img_states_t state;
    return esp_ota_get_state_partition(esp_ota_get_running_partition(), &state) == ESP_OK &&
           state == ESP_OTA_IMG_PENDING_VERIFY;
  }

  size_t read(uint8_t slot, size_t offset, char* buffer, size_t size) override {
    Blob& blob = read_[slot >= kRecent];
    if (blob.slot != slot && !blob.load(slot)) {
      // Unreadable is not empty: a lone mark makes the record count as damaged, so that no save replaces it unseen.
      *buffer = '?';
      return offset == 0;
    }
    if (offset >= blob.size) return 0;
    const size_t count = std::min(blob.size - offset, size);
    memcpy(buffer, blob.bytes + offset, count);
    return count;
  }

  bool beginWrite(uint8_t slot, size_t size) override {
    done_ = 0;
    return written_.allocate(slot, size);
  }

  bool write(const char* bytes, size_t size) override {
    if (size > written_.size - done_) return false;
    memcpy(written_.bytes + done_, bytes, size);
    done_ += size;
    return true;
  }

  bool endWrite() override {
    release();
    const bool stored = done_ && done_ == written_.size && store(written_);
    written_.clear();
    return stored;
  }

  bool erase(uint8_t slot) override {
    release();
    return eraseFile(slot) && eraseInNvs(slot);
  }

  void release() override {
    for (Blob& blob : read_) blob.clear();
  }

 private:
  static bool store(const Blob& blob) {
    const uint8_t slot = blob.slot;
    if (slot == kRecord && !fitsTwice(blob.size)) moveSecondCopyToFiles();
    if (!mayBeFile(slot)) return blob.storeInNvs();
    if (slot >= kRecent) return sizeInNvs(kRecord + 1) ? blob.storeInNvs() : blob.storeAsFile();
    const auto inNvs = [&] { return blob.storeInNvs() && eraseFile(slot); };
    const auto asFile = [&] { return blob.storeAsFile() && eraseInNvs(slot); };
    // What is put aside must not take the record's room.
    if (fitsTwice(slot < kRecord ? 8 * blob.size : blob.size)) return inNvs() || asFile();
    return asFile() || inNvs();
  }

  // It is whole in one place or the other at every moment: the recent changes in NVS count until they are erased.
  static void moveSecondCopyToFiles() {
    if (!sizeInNvs(kRecord + 1)) return;
    Blob blob;
    const auto copy = [&](uint8_t slot) {
      return sizeInNvs(slot) ? blob.load(slot) && blob.storeAsFile() : eraseFile(slot);
    };
    if (copy(kRecord + 1) && copy(kRecent + 1) && eraseInNvs(kRecord + 1)) eraseInNvs(kRecent + 1);
    blob.clear();
  }

  Blob read_[2];
  Blob written_;
  size_t done_ = 0;
};

NvsSlots nvsSlots;

}  // namespace

SlotStore& slots() { return nvsSlots; }

}  // namespace espalier::port

#endif
