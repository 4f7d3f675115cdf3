#include "throttle.h"

namespace espalier::modules::auth {
namespace {

constexpr uint8_t kFreeTries = 3;
constexpr uint8_t kMostCounted = kFreeTries + 7;
constexpr uint32_t kLongestWaitMs = 60000;
constexpr uint32_t kForgottenMs = 15 * 60000;

}  // namespace

Throttle::Record& Throttle::recordOf(uint32_t address, uint64_t nowMs) {
  if (nowMs - others_.triedAt >= kForgottenMs) others_.wrong = 0;
  Record* unused = &others_;
  for (Record& record : records_) {
    if (nowMs - record.triedAt >= kForgottenMs) record.wrong = 0;
    if (record.wrong && record.address == address) return record;
    if (!record.wrong) unused = &record;
  }
  unused->address = address;
  return *unused;
}

uint16_t Throttle::tryNow(uint32_t address, uint64_t nowMs) {
  Record& record = recordOf(address, nowMs);
  const uint32_t doubled = record.wrong > kFreeTries ? 500U << (record.wrong - kFreeTries) : 0;
  const uint64_t freeAt = record.triedAt + (doubled < kLongestWaitMs ? doubled : kLongestWaitMs);
  if (nowMs < freeAt) return static_cast<uint16_t>((freeAt - nowMs + 999) / 1000);
  record.triedAt = nowMs;
  if (record.wrong <= kMostCounted) record.wrong++;
  return 0;
}

void Throttle::forgive(uint32_t address, uint64_t nowMs) {
  Record& record = recordOf(address, nowMs);
  if (record.wrong) record.wrong--;
}

}  // namespace espalier::modules::auth
