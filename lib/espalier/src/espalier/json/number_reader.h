#pragma once

#include <string_view>

#include "../text/decimal.h"

namespace espalier::core {

/// Reads a JSON number of any length, one character at a time.
class NumberReader {
 public:
  /// Returns false, and changes nothing, when `c` cannot continue the number.
  bool push(char c);
  /// Returns false when the number is incomplete.
  bool finish(double& value);

 private:
  enum class State : uint8_t { Start, Minus, Zero, Whole, Point, Fraction, E, ExponentSign, Exponent };

  bool pushDigit(uint8_t digit);

  Decimal decimal_;
  int32_t exponent_ = 0;
  bool exponentNegative_ = false;
  State state_ = State::Start;
};

/// Whether all of `text` is a JSON number.
bool readNumber(std::string_view text, double& value);

}  // namespace espalier::core
