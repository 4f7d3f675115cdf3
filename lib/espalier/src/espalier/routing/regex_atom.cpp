#include "regex_atom.h"

#include "../text/text.h"

namespace espalier::core {
namespace {

constexpr int kInvalid = -1;
constexpr int kSetWithout = -2;
constexpr int kSetWith = -3;

/// Reads a literal or an escape. Returns its byte, or for `\d` and its kin whether the set holds `c`.
int readMember(std::string_view pattern, size_t& at, char c) {
  const char first = pattern[at++];
  if (first != '\\') return static_cast<uint8_t>(first);
  if (at == pattern.size()) return kInvalid;
  const char name = pattern[at++];
  const char set = lowerCase(name);
  if (set == 'd' || set == 'w' || set == 's') {
    const bool inside = set == 's'   ? c == ' ' || (c >= '\t' && c <= '\r')
                        : set == 'd' ? isDecimal(c)
                                     : isDecimal(c) || isLetter(c) || c == '_';
    return inside == (name == set) ? kSetWith : kSetWithout;
  }
  if (name == 'x' && at + 2 <= pattern.size() && hexValue(pattern[at]) >= 0 && hexValue(pattern[at + 1]) >= 0) {
    at += 2;
    return hexValue(pattern[at - 2]) * 16 + hexValue(pattern[at - 1]);
  }
  for (int i = 0; i < 5; i++) {
    if (name == flash::byte(ESPALIER_TEXT("tnvfr") + i)) return '\t' + i;
  }
  return isLetter(name) || isDecimal(name) ? kInvalid : static_cast<uint8_t>(name);
}

bool within(int low, int high, char c, bool fold) {
  const int value = static_cast<uint8_t>(c);
  const int other = fold && isLetter(c) ? value ^ 0x20 : value;
  return low == kSetWith || (value >= low && value <= high) || (other >= low && other <= high);
}

bool readClass(std::string_view pattern, size_t& at, char c, bool fold, bool& matched) {
  const bool negated = at < pattern.size() && pattern[at] == '^';
  at += negated;
  bool found = false;
  while (at < pattern.size() && pattern[at] != ']') {
    const int low = readMember(pattern, at, c);
    int high = low;
    if (low == kInvalid) return false;
    if (at + 1 < pattern.size() && pattern[at] == '-' && pattern[at + 1] != ']') {
      high = readMember(pattern, ++at, c);
      if (high == kInvalid || (high >= 0 && high < low)) return false;
      if (low < 0 || high < 0) {
        // Beside a set, as in [\w-.], the dash is itself.
        found = found || c == '-' || within(high, high, c, fold);
        high = low;
      }
    }
    found = found || within(low, high, c, fold);
  }
  matched = found != negated;
  return at++ < pattern.size();
}

}  // namespace

bool readAtom(std::string_view pattern, size_t& at, char c, bool fold, bool& matched) {
  if (pattern[at] == '[') return readClass(pattern, ++at, c, fold, matched);
  if (pattern[at] == '.') {
    at++;
    matched = c != '\n' && c != '\r';
    return true;
  }
  const int member = readMember(pattern, at, c);
  matched = within(member, member, c, fold);
  return member != kInvalid;
}

}  // namespace espalier::core
