#pragma once

#include <stdint.h>

namespace espalier::modules::auth {

/// Slows guessing for each address by itself, so that a guesser does not keep the owner out. The wait doubles from
/// the fourth wrong password on, up to a minute.
class Throttle {
 public:
  /// Counts a try as wrong and returns 0, or returns the seconds that the address has to wait first.
  uint16_t tryNow(uint32_t address, uint64_t nowMs);
  /// The last try was right. The earlier ones still count, or a viewer could guess between logins of their own.
  void forgive(uint32_t address, uint64_t nowMs);

 private:
  struct Record {
    uint64_t triedAt;
    uint32_t address;
    uint8_t wrong;
  };

  Record& recordOf(uint32_t address, uint64_t nowMs);

  Record records_[6] = {};
  /// For all further addresses together, so that changing address gains little.
  Record others_ = {};
};

}  // namespace espalier::modules::auth
