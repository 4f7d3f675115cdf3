#pragma once

#include <stdint.h>

namespace espalier::modules::mqtt {

/// When to connect again: after 1 s, and twice as long each time up to a minute.
class Backoff {
 public:
  void reset() {
    waitMs_ = 0;
    stepMs_ = 0;
  }

  /// A connection that ends soon counts as a failure too. `spread` keeps a fleet from coming back all at once.
  void noteEnd(uint32_t nowMs, uint64_t connectedMs, uint8_t spread) {
    if (connectedMs >= kLongestMs) reset();
    stepMs_ = stepMs_ == 0 ? kFirstMs : stepMs_ < kLongestMs / 2 ? stepMs_ * 2 : kLongestMs;
    waitMs_ = stepMs_ - stepMs_ * spread / 1024;
    endedAt_ = nowMs;
  }

  bool isDue(uint32_t nowMs) const { return nowMs - endedAt_ >= waitMs_; }

 private:
  static constexpr uint32_t kFirstMs = 1000;
  static constexpr uint32_t kLongestMs = 60000;

  uint32_t endedAt_ = 0;
  uint32_t stepMs_ = 0;
  uint32_t waitMs_ = 0;
};

}  // namespace espalier::modules::mqtt
