#pragma once

#include <IPAddress.h>

#include "address.h"

// For the files that are built for boards.
namespace espalier::modules::network {

inline IPAddress toArduino(Address address) {
  const auto byte = [=](int shift) { return static_cast<uint8_t>(address >> shift); };
  return IPAddress(byte(24), byte(16), byte(8), byte(0));
}

inline Address fromArduino(const IPAddress& address) {
  return addressOf(address[0], address[1], address[2], address[3]);
}

}  // namespace espalier::modules::network
