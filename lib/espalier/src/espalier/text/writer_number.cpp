#include "decimal.h"
#include "writer.h"

namespace espalier {
namespace {

// Follows JavaScript's choice between plain and exponential notation.
Writer& writeNumber(Writer& out, double value, bool single) {
  if (!__builtin_isfinite(value)) return out.text(ESPALIER_TEXT("null"));
  const core::Decimal decimal = core::Decimal::shortest(value, single);
  if (decimal.negative) out.put('-');
  if (decimal.count == 0) return out.put('0');

  const int wholeDigits = decimal.count + decimal.exponent;
  const bool plain = wholeDigits > -6 && wholeDigits <= 21;
  const int point = plain ? wholeDigits : 1;
  for (int i = point > 0 ? 0 : point - 1; i < decimal.count || i < point; i++) {
    if (i == point) out.put('.');
    out.put(static_cast<char>('0' + (i >= 0 && i < decimal.count ? decimal.digits[i] : 0)));
  }
  if (plain) return out;
  out.put('e');
  if (wholeDigits > 0) out.put('+');
  return out.integer(wholeDigits - 1);
}

}  // namespace

Writer& Writer::number(double value) { return writeNumber(*this, value, false); }
Writer& Writer::number(float value) { return writeNumber(*this, static_cast<double>(value), true); }

}  // namespace espalier
