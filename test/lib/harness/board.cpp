// The harness's clock, lock, flash and heap.
#include <espalier/chip.h>
#include <espalier/port.h>
#include <sanitizer/asan_interface.h>

#include "harness.h"

extern "C" int __sanitizer_install_malloc_and_free_hooks(void (*)(const volatile void*, size_t),
                                                         void (*)(const volatile void*));

#ifdef __ELF__
// The section of the core's constants is poisoned, and these two are the only way in. So a direct read, which would
// crash an ESP8266, stops the test.
extern char __start_espalier_flash[], __stop_espalier_flash[];

__attribute__((no_sanitize_address)) char espalier::flash::byte(const char* address) {
  const bool inFlash = address >= __start_espalier_flash && address < __stop_espalier_flash;
  if (!inFlash && __asan_address_is_poisoned(address)) __builtin_trap();
  return *static_cast<const volatile char*>(address);
}

void espalier::flash::copy(void* to, const void* from, size_t size) {
  for (size_t i = 0; i < size; i++) static_cast<char*>(to)[i] = byte(static_cast<const char*>(from) + i);
}
#endif

namespace harness {

Persistent* persistent;
long cutAt = -1, failAt = -1, failUntil = -1, flipAt = -1, readsUntilMiss = -1;
size_t slotCapacity = sizeof(Persistent::Slot::bytes);
uint64_t clockMs = 0;
bool lockHeld = false;
bool isOnTrial = false;
int restarts = 0;
int allocations = 0;
char logged[4096];

static int coreDepth = 0;
InCore::InCore() { coreDepth++; }
InCore::~InCore() { coreDepth--; }

void watchFlashAndHeap() {
#ifdef __ELF__
  __asan_poison_memory_region(__start_espalier_flash, __stop_espalier_flash - __start_espalier_flash);
#endif
  __sanitizer_install_malloc_and_free_hooks([](const volatile void*, size_t) { allocations += coreDepth > 0; },
                                            [](const volatile void*) {});
}

bool flashStep() {
  const long now = persistent->writes++;
  if (now == cutAt) powerOff();
  return now < failAt || now >= failUntil;
}

/// Raw flash at its worst: an erase and every byte are steps of their own.
class Slots final : public espalier::port::SlotStore {
  size_t capacity() override { return slotCapacity; }
  bool mayRollBack() override { return isOnTrial; }

  size_t read(uint8_t slot, size_t offset, char* buffer, size_t size) override {
    if (readsUntilMiss >= 0 && readsUntilMiss-- == 0) return 0;
    const auto& stored = persistent->slots[slot];
    const size_t count = offset < stored.size ? std::min(size, stored.size - offset) : 0;
    if (count) memcpy(buffer, stored.bytes + offset, count);
    return count;
  }

  bool beginWrite(uint8_t slot, size_t) override { return erase(written_ = slot); }

  bool write(const char* bytes, size_t size) override {
    for (size_t i = 0; i < size; i++) {
      const bool flips = persistent->writes == flipAt;
      if (!flashStep()) return false;
      auto& stored = persistent->slots[written_];
      stored.bytes[stored.size++] = static_cast<char>(bytes[i] ^ flips);
    }
    return true;
  }

  bool endWrite() override { return flashStep(); }

  bool erase(uint8_t slot) override {
    if (!flashStep()) return false;
    persistent->slots[slot].size = 0;
    return true;
  }

  uint8_t written_ = 0;
};

}  // namespace harness

namespace espalier::port {

SlotStore& slots() {
  static harness::Slots store;
  return store;
}

uint64_t uptimeMs() { return harness::clockMs; }
void sleepMs(uint32_t milliseconds) { harness::clockMs += milliseconds; }
bool lock(Mutex mutex, uint32_t waitMs) { return mutex == Mutex::Data || waitMs == kForever || !harness::lockHeld; }
void unlock(Mutex) {}
void restart() { harness::restarts++; }

void log(Text line) {
  const size_t size = strlen(harness::logged);
  core::BufferWriter(harness::logged + size, sizeof harness::logged - size).text(line).put('\n');
}

}  // namespace espalier::port

espalier::Text espalier::chipModel() { return "Harness"; }
uint32_t espalier::freeMemory() { return 0; }
uint32_t espalier::largestFreeBlock() { return 0; }
