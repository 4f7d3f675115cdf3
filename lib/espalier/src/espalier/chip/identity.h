#pragma once

#include <stdint.h>

namespace espalier::port {

/// The 48 bits of the chip's MAC address, with its first byte highest. A simulator derives one from its data folder.
uint64_t macAddress();

/// Differs from start to start. It is not for secrets.
uint32_t randomNumber();

}  // namespace espalier::port
