#pragma once

#include <stdint.h>

namespace board::nvs {

/// Makes a blank partition.
void format(uint32_t size);
void remember();
void recall();

}  // namespace board::nvs
