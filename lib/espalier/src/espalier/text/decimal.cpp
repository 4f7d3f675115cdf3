#include "decimal.h"

#include <string.h>

namespace espalier::core {
namespace {

/// An unsigned integer with room for 5^370, the largest that the conversions meet.
class BigInteger {
 public:
  explicit BigInteger(uint64_t value) : limbs_{static_cast<uint32_t>(value), static_cast<uint32_t>(value >> 32)} {
    trim();
  }

  bool isZero() const { return size_ == 0; }
  int bits() const { return size_ ? size_ * 32 - __builtin_clz(limbs_[size_ - 1]) : 0; }

  void multiplyAdd(uint32_t factor, uint32_t carry = 0) {
    for (int i = 0; i < size_; i++) {
      const uint64_t product = uint64_t{limbs_[i]} * factor + carry;
      limbs_[i] = static_cast<uint32_t>(product);
      carry = static_cast<uint32_t>(product >> 32);
    }
    if (carry) limbs_[size_++] = carry;
  }

  /// Multiplies by `base` `times` times; not at all when `times` is negative.
  void scale(uint32_t base, int times) {
    while (times-- > 0) multiplyAdd(base);
  }

  bool isBelow(const BigInteger& other) const {
    if (size_ != other.size_) return size_ < other.size_;
    for (int i = size_ - 1; i >= 0; i--) {
      if (limbs_[i] != other.limbs_[i]) return limbs_[i] < other.limbs_[i];
    }
    return false;
  }

  /// Divides by subtraction, for a small quotient, and keeps the remainder.
  uint8_t takeQuotient(const BigInteger& divisor) {
    uint8_t quotient = 0;
    for (; !isBelow(divisor); quotient++) {
      uint32_t borrow = 0;
      for (int i = 0; i < size_; i++) {
        const uint64_t difference = uint64_t{limbs_[i]} - divisor.limbs_[i] - borrow;
        limbs_[i] = static_cast<uint32_t>(difference);
        borrow = static_cast<uint32_t>(difference >> 63);
      }
      trim();
    }
    return quotient;
  }

 private:
  void trim() {
    while (size_ && !limbs_[size_ - 1]) size_--;
  }

  uint32_t limbs_[29];
  int size_ = 2;
};

constexpr uint64_t kInfinity = uint64_t{0x7FF} << 52;
constexpr int kExactDigits = 19;

uint64_t magnitudeBits(const Decimal& decimal) {
  if (decimal.count == 0 || decimal.exponent + decimal.count < -324) return 0;
  if (decimal.exponent + decimal.count > 309) return kInfinity;

  // The value is numerator / denominator × 2^power, with the fraction brought into [1, 2).
  BigInteger numerator(0);
  BigInteger denominator(1);
  for (int i = 0; i < decimal.count; i++) numerator.multiplyAdd(10, decimal.digits[i]);
  numerator.scale(5, decimal.exponent);
  denominator.scale(5, -decimal.exponent);
  const int gap = numerator.bits() - denominator.bits();
  numerator.scale(2, -gap);
  denominator.scale(2, gap);
  int power = decimal.exponent + gap;
  if (numerator.isBelow(denominator)) {
    numerator.multiplyAdd(2);
    power--;
  }
  if (power > 1023) return kInfinity;

  const bool subnormal = power < -1022;
  uint64_t mantissa = 0;
  for (int wanted = subnormal ? 1076 + power : 54; wanted > 0; wanted--) {
    mantissa = mantissa << 1 | numerator.takeQuotient(denominator);
    numerator.multiplyAdd(2);
  }
  const bool roundUp = (mantissa & 1) && (!numerator.isZero() || decimal.larger || (mantissa & 2));
  // The mantissa's leading one adds to the exponent, and so does a carry out of the rounding.
  return (subnormal ? 0 : static_cast<uint64_t>(power + 1022) << 52) + (mantissa >> 1) + roundUp;
}

// Not inlined, so that its integers and those of magnitudeBits are never on the stack together.
__attribute__((noinline)) void expand(uint64_t bits, Decimal& decimal) {
  const int biased = static_cast<int>(bits >> 52 & 0x7FF);
  const uint64_t fraction = bits & ((uint64_t{1} << 52) - 1);
  BigInteger numerator(biased ? fraction | uint64_t{1} << 52 : fraction);
  BigInteger denominator(1);
  const int power = (biased ? biased : 1) - 1075;
  // 1233 / 4096 is close to log10(2). An estimate that is too high only gives leading zeros, which append() drops.
  int place = (numerator.bits() + power) * 1233 / 4096 + 1;
  numerator.scale(5, -place);
  denominator.scale(5, place);
  numerator.scale(2, power - place);
  denominator.scale(2, place - power);
  for (; decimal.count < kExactDigits; place--) {
    decimal.append(numerator.takeQuotient(denominator));
    decimal.exponent = place;
    numerator.multiplyAdd(10);
  }
  decimal.larger = !numerator.isZero();
}

void cut(Decimal& decimal, int count, bool roundUp) {
  decimal.exponent += decimal.count - count;
  decimal.count = static_cast<uint8_t>(count);
  decimal.larger = false;
  const uint8_t dropped = roundUp ? 9 : 0;
  for (; decimal.count && decimal.digits[decimal.count - 1] == dropped; decimal.count--) decimal.exponent++;
  if (!roundUp) return;
  if (decimal.count) {
    decimal.digits[decimal.count - 1]++;
  } else {
    decimal.append(1);
  }
}

bool isNearerAbove(const Decimal& exact, int count) {
  if (exact.digits[count] != 5) return exact.digits[count] > 5;
  for (int i = count + 1; i < exact.count; i++) {
    if (exact.digits[i]) return true;
  }
  return exact.larger || exact.digits[count - 1] % 2;
}

}  // namespace

void Decimal::append(uint8_t digit) {
  if (count == kMaxDigits) {
    exponent++;
    larger = larger || digit;
  } else if (count || digit) {
    digits[count++] = digit;
  }
}

double Decimal::toDouble() const {
  const uint64_t bits = magnitudeBits(*this) | static_cast<uint64_t>(negative) << 63;
  double value;
  memcpy(&value, &bits, sizeof value);
  return value;
}

Decimal Decimal::shortest(double value, bool single) {
  uint64_t bits;
  memcpy(&bits, &value, sizeof bits);
  Decimal exact;
  exact.negative = bits >> 63;
  if (bits << 1) expand(bits, exact);
  Decimal candidate = exact;
  // Each length gets two tries: the nearer neighbour, then the other. Seventeen digits always do.
  for (int attempt = 2; attempt < exact.count * 2; attempt++) {
    candidate = exact;
    cut(candidate, attempt / 2, isNearerAbove(exact, attempt / 2) != (attempt % 2 == 1));
    const double back = candidate.toDouble();
    if (single ? static_cast<float>(back) == static_cast<float>(value) : back == value) break;
  }
  return candidate;
}

}  // namespace espalier::core
