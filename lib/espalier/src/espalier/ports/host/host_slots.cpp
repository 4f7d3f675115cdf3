#ifdef ESPALIER_SIM

#include <errno.h>
#include <stdio.h>

#include <string>

#include "../../port.h"
#include "../../sim.h"
#include "../../storage/facts.h"

namespace espalier::port {
namespace {

/// Writes in place, piece by piece, so that killing the simulator tears a record as a power cut would.
class FileSlots final : public SlotStore {
 public:
  // As on the environment's board, so that a schema which outgrows it shows here first.
  size_t capacity() override { return core::storeFacts.boardCapacity; }
  bool mayRollBack() override { return sim::call("espalier/flash.isOnTrial")[0] == "true"; }

  size_t read(uint8_t slot, size_t offset, char* buffer, size_t size) override {
    FILE* file = fopen(nameOf(slot).c_str(), "rb");
    if (!file) return 0;
    const size_t count = fseek(file, static_cast<long>(offset), SEEK_SET) == 0 ? fread(buffer, 1, size, file) : 0;
    fclose(file);
    return count;
  }

  bool beginWrite(uint8_t slot, size_t) override { return (written_ = fopen(nameOf(slot).c_str(), "wb")) != nullptr; }
  bool write(const char* bytes, size_t size) override {
    return fwrite(bytes, 1, size, written_) == size && fflush(written_) == 0;
  }
  bool endWrite() override { return fclose(written_) == 0; }
  bool erase(uint8_t slot) override { return remove(nameOf(slot).c_str()) == 0 || errno == ENOENT; }

 private:
  static std::string nameOf(uint8_t slot) { return "settings-" + std::to_string(slot); }

  FILE* written_ = nullptr;
};

FileSlots fileSlots;

}  // namespace

SlotStore& slots() { return fileSlots; }

}  // namespace espalier::port

#endif
