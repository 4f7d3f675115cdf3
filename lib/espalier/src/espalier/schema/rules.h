#pragma once

#include "field.h"

// The checks of a zod schema, on the device.
namespace espalier::core {

bool numberFits(const Field& field, double number);
bool stringFits(const Field& field, std::string_view text);

/// Checks a setting that C++ has assigned. Returns the innermost field that does not fit, and moves `value` to it.
const Field* findMisfit(const Field& field, const uint8_t*& value);

}  // namespace espalier::core
