#include "pins.h"

#include "../log.h"
#include "visit.h"

namespace espalier::core {
namespace {

constexpr unsigned kPinCount = 64;  // gpio() allows no more

struct Holder {
  const Field* field = nullptr;
  size_t offset = 0;

  bool operator==(const Holder& other) const { return field == other.field && offset == other.offset; }
};

/// Calls `visitor(holder, pin)` for each pin in the live or the staged settings.
template <typename Visitor>
void visitPins(const void* copy, const Visitor& visitor) {
  visitValues(rootField(), copy, kPin, [&](const Field& field, const uint8_t* value) {
    visitor(Holder{&field, static_cast<size_t>(value - static_cast<const uint8_t*>(copy))}, *value % kPinCount);
    return true;
  });
}

/// A bit for each.
uint64_t sharedPins(const void* copy) {
  uint64_t seen = 0;
  uint64_t shared = 0;
  visitPins(copy, [&](const Holder&, unsigned pin) {
    shared |= seen & uint64_t{1} << pin;
    seen |= uint64_t{1} << pin;
  });
  return shared;
}

/// Those that have one pin: how many, and the first.
struct Holders {
  size_t count = 0;
  Holder first;
};

Holders holdersOf(const void* copy, unsigned wanted, const Holder& except = {}) {
  Holders holders;
  visitPins(copy, [&](const Holder& holder, unsigned pin) {
    if (pin == wanted && !(holder == except) && holders.count++ == 0) holders.first = holder;
  });
  return holders;
}

void writeClash(Writer& out, const void* copy, unsigned pin, const Holder& holder) {
  const Holder other = holdersOf(copy, pin, holder).first;
  out.text(ESPALIER_TEXT("pin ")).integer(pin).text(ESPALIER_TEXT(" is in use by "));
  writePath(out, *other.field, other.offset, copy == schema.live ? kLiveId : kStagedId);
}

}  // namespace

bool checkPins(Fault& refusal) {
  const uint64_t shared = sharedPins(schema.staged);
  for (unsigned wanted = 0; wanted < kPinCount; wanted++) {
    if (!(shared >> wanted & 1)) continue;
    const size_t before = holdersOf(schema.live, wanted).count;
    if (holdersOf(schema.staged, wanted).count <= before) continue;
    // The blame is on the last one that did not have this pin.
    Holder taker;
    visitPins(schema.staged, [&](const Holder& holder, unsigned pin) {
      if (pin == wanted && holdersOf(schema.live, pin, holder).count == before) taker = holder;
    });
    refusal.setAt(*taker.field, taker.offset, 409, nullptr);
    BufferWriter out(refusal.message);
    writeClash(out, schema.staged, wanted, taker);
    return false;
  }
  return true;
}

__attribute__((noinline)) void warnOfSharedPins() {
  const uint64_t shared = sharedPins(schema.live);
  for (unsigned pin = 0; pin < kPinCount; pin++) {
    if (!(shared >> pin & 1)) continue;
    const Holder holder = holdersOf(schema.live, pin).first;
    char line[kMaxLogLine + 1];
    BufferWriter out(line);
    writePath(out, *holder.field, holder.offset);
    writeClash(out.put(':').put(' '), schema.live, pin, holder);
    logLine(LogLevel::Warning, line);
  }
}

}  // namespace espalier::core
