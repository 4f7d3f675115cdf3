#include "rules.h"

#include "../text/utf8.h"
#include "value.h"

namespace espalier::core {
namespace {

constexpr double kWholeFrom = 4503599627370496.0;  // 2^52: every double from here on is a whole number

/// How far a number that is not negative is from the nearest whole one.
double distanceToWhole(double number) {
  if (number >= kWholeFrom) return 0;
  const double fraction = number - static_cast<double>(static_cast<int64_t>(number));
  return fraction > 0.5 ? 1 - fraction : fraction;
}

// zod allows for the rounding of both numbers and of the division.
bool isMultiple(double number, double step) {
  const double ratio = __builtin_fabs(number / step);
  return __builtin_isfinite(ratio) && distanceToWhole(ratio) < 4 / kWholeFrom * (ratio > 1 ? ratio : 1);
}

uint32_t nextState(const Automaton& automaton, uint32_t state, uint32_t character) {
  if (state == Automaton::kDead) return state;
  const uint32_t* edge = automaton.edges + (flash::load(automaton.rows[state]) & ~Automaton::kAccepts);
  while (flash::load(*edge) >> 11 < character) edge++;
  return flash::load(*edge) & Automaton::kDead;
}

bool accepts(const Automaton& automaton, std::string_view text) {
  uint32_t state = 0;
  for (size_t position = 0; position < text.size();) {
    uint32_t character = decodeUtf8(text, position);
    if (automaton.utf16 && character > 0xFFFF) {
      state = nextState(automaton, state, 0xD7C0 + (character >> 10));
      character = 0xDC00 + (character & 0x3FF);
    }
    state = nextState(automaton, state, character);
  }
  return state != Automaton::kDead && (flash::load(automaton.rows[state]) & Automaton::kAccepts);
}

bool isHostname(std::string_view text) {
  if (!text.empty() && text.back() == '.') text.remove_suffix(1);
  if (text.empty() || text.size() > 253 || text.back() == '.') return false;
  while (!text.empty()) {
    const std::string_view label = takeUntil(text, '.');
    if (label.empty() || label.size() > 63 || label.front() == '-' || label.back() == '-') return false;
    for (const char c : label) {
      if (!isLetter(c) && !isDecimal(c) && c != '-') return false;
    }
  }
  return true;
}

}  // namespace

bool numberFits(const Field& field, double number) {
  const NumberRule rule = flash::load(*field.rule<NumberRule>());
  if (!(number >= rule.least && number <= rule.most)) return false;
  if (field.kind() != Kind::Real && distanceToWhole(__builtin_fabs(number)) != 0) return false;
  if (rule.multipleOf != 0 && !isMultiple(number, rule.multipleOf)) return false;
  for (size_t i = 0; i < rule.optionCount; i++) {
    if (flash::load(rule.options[i]) == number) return true;
  }
  return rule.optionCount == 0;
}

bool stringFits(const Field& field, std::string_view text) {
  const StringRule rule = flash::load(*field.rule<StringRule>());
  size_t characters = 0;
  for (size_t position = 0; position < text.size(); characters++) {
    if (decodeUtf8(text, position) == kMalformed) return false;
  }
  if (characters < rule.least || characters > rule.most || text.size() > rule.capacity) return false;
  for (size_t i = 0; i < rule.patternCount; i++) {
    if (!accepts(flash::load(rule.patterns[i]), text)) return false;
  }
  return !rule.hostname || isHostname(text);
}

const Field* findMisfit(const Field& field, const uint8_t*& value) {
  if (presenceOf(field, value) != Presence::Present) return nullptr;
  const Kind kind = field.kind();
  if (kind == Kind::Bool) return nullptr;
  if (kind == Kind::String) return stringFits(field, stringIn(field, value)) ? nullptr : &field;
  if (kind == Kind::Choice) return numberIn(field, value) < static_cast<double>(field.count()) ? nullptr : &field;
  if (kind < Kind::Array) return numberFits(field, numberIn(field, value)) ? nullptr : &field;

  const uint8_t* const base = value;
  const bool isArray = kind == Kind::Array;
  const size_t count = isArray ? itemCount(field, base) : field.count();
  if (count < field.least()) return &field;
  for (size_t i = 0; i < count; i++) {
    const Field& child = field.children()[isArray ? 0 : i];
    value = base + (isArray ? i * child.size() : child.offset());
    if (const Field* misfit = findMisfit(child, value)) return misfit;
  }
  return nullptr;
}

}  // namespace espalier::core
