#pragma once

#include "fault.h"

// What `timeOfDay()` and `flags()` ask of the device beyond a string's and an array's rules.
namespace espalier::core {

/// Turns "6:30" or "06:30:00" into the five bytes "06:30". The field's pattern then checks them.
bool readTimeOfDay(std::string_view text, uint8_t* value);

/// Whether the item at `index` of these flags is among those before it.
bool isRepeat(const uint8_t* flags, size_t index);

/// Refuses staged flags with a repeat, which a write to one item or an edit can make.
bool checkFlags(Fault& refusal);

}  // namespace espalier::core
