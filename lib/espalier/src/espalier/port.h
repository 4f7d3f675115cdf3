#pragma once

#include "clock.h"
#include "text/text.h"

// What the core needs from the world. A port defines these functions, and implements Connection and SlotStore.
namespace espalier::port {

/// sync/locks.h says what they are for. A task may take one again while it holds it.
enum class Mutex : uint8_t { Modules, Data };
constexpr uint32_t kForever = UINT32_MAX;
/// Returns false when another task still had it after `waitMs`.
bool lock(Mutex mutex, uint32_t waitMs);
void unlock(Mutex mutex);

/// Restarts the device. The core calls it once, from `loop()`.
void restart();

/// Shows one line to the developer, on the serial port or its like.
void log(Text line);

/// The serial port, for serial.h's readers. Neither waits. Opening it again does nothing.
bool openSerial();
size_t readSerial(char* buffer, size_t capacity);

/// Whether the filesystem may have this folder. One that has no folders says yes.
bool mayHaveFolder(const char* path);

/// Numbered byte strings that outlive a restart. One is written at a time, while others are read.
/// A write need not be atomic: the core finds a torn one by its checksum.
class SlotStore {
 public:
  /// Each is the first of a pair, whose slots mirror each other. Of kRecord and kRecent, the first has to outlive an
  /// upload of the filesystem, if either does.
  static constexpr uint8_t kFormat1 = 0;  // what release 0.1 has stored
  static constexpr uint8_t kAside = 2;    // damaged copies
  static constexpr uint8_t kRecord = 4;   // all entries; erased, and its kRecent slot too, before it is written
  static constexpr uint8_t kRecent = 6;   // the changes since; small, and written often
  static constexpr uint8_t kSlots = 8;
  static constexpr size_t kMaxRecent = 768;

  /// The most that a record may take.
  virtual size_t capacity() = 0;
  /// Returns the bytes read: 0 at the end, and for a slot that is empty.
  virtual size_t read(uint8_t slot, size_t offset, char* buffer, size_t size) = 0;
  /// Starts to replace the slot with `size` bytes. They come in multiples of 4, but for the last.
  virtual bool beginWrite(uint8_t slot, size_t size) = 0;
  virtual bool write(const char* bytes, size_t size) = 0;
  /// Ends every write that began. When it returns true, the bytes are on flash.
  virtual bool endWrite() = 0;
  virtual bool erase(uint8_t slot) = 0;
  /// Whether the slot keeps its old bytes, for reads and through a power cut, until a write has ended.
  virtual bool isAtomic(uint8_t) { return false; }
  /// Whether a restart would bring back the firmware before this one.
  virtual bool mayRollBack() { return false; }
  /// Frees what reads have kept open. Called after each load and each save.
  virtual void release() {}

 protected:
  ~SlotStore() = default;
};
SlotStore& slots();

}  // namespace espalier::port
