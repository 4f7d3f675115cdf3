#include "number_reader.h"

#include "../text/text.h"

namespace espalier::core {

bool NumberReader::pushDigit(uint8_t digit) {
  if (state_ == State::Zero) return false;
  if (state_ >= State::E) {
    if (exponent_ < 10000000) exponent_ = exponent_ * 10 + digit;
    state_ = State::Exponent;
    return true;
  }
  decimal_.append(digit);
  if (state_ >= State::Point) {
    decimal_.exponent--;
    state_ = State::Fraction;
  } else {
    state_ = decimal_.count ? State::Whole : State::Zero;
  }
  return true;
}

bool NumberReader::push(char c) {
  if (isDecimal(c)) return pushDigit(static_cast<uint8_t>(c - '0'));
  const bool afterWhole = state_ == State::Zero || state_ == State::Whole;
  if (c == '-' && state_ == State::Start) {
    decimal_.negative = true;
    state_ = State::Minus;
  } else if (c == '.' && afterWhole) {
    state_ = State::Point;
  } else if (lowerCase(c) == 'e' && (afterWhole || state_ == State::Fraction)) {
    state_ = State::E;
  } else if ((c == '-' || c == '+') && state_ == State::E) {
    exponentNegative_ = c == '-';
    state_ = State::ExponentSign;
  } else {
    return false;
  }
  return true;
}

bool NumberReader::finish(double& value) {
  if (state_ != State::Zero && state_ != State::Whole && state_ != State::Fraction && state_ != State::Exponent) {
    return false;
  }
  decimal_.exponent += exponentNegative_ ? -exponent_ : exponent_;
  value = decimal_.toDouble();
  return true;
}

bool readNumber(std::string_view text, double& value) {
  NumberReader reader;
  for (const char c : text) {
    if (!reader.push(c)) return false;
  }
  return reader.finish(value);
}

}  // namespace espalier::core
