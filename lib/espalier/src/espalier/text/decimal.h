#pragma once

#include <stdint.h>

namespace espalier::core {

/// A decimal number, `digits × 10^exponent`, and its exact conversion to and from `double`.
/// The C library's conversions allocate on the boards, so they are not used.
struct Decimal {
  /// Digits past these only tell that the number is a little larger.
  static constexpr int kMaxDigits = 40;

  uint8_t digits[kMaxDigits];
  uint8_t count = 0;
  bool larger = false;
  bool negative = false;
  int32_t exponent = 0;

  /// Appends a digit, as if to the whole part.
  void append(uint8_t digit);

  /// The nearest double, ties to even; infinite when out of range.
  double toDouble() const;

  /// The fewest digits that convert back to `value`, or with `single` to the same `float`. `value` is finite.
  static Decimal shortest(double value, bool single);
};

}  // namespace espalier::core
