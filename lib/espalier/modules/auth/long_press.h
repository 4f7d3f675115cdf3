#pragma once

#include <stdint.h>

namespace espalier::modules::auth {

/// Finds a press of ten to thirty seconds. It takes a release before and after, so a pin that a serial adapter holds
/// low, or a loop() that was held up, counts for nothing.
class LongPress {
 public:
  /// Returns true at the release.
  bool update(bool down, uint32_t nowMs) {
    if (down && !wasDown_) downAt_ = nowMs;
    if (down) seenAt_ = nowMs;
    const uint32_t held = seenAt_ - downAt_;
    const bool found = !down && wasDown_ && wasUp_ && held >= 10000 && held <= 30000;
    wasUp_ = wasUp_ || !down;
    wasDown_ = down;
    return found;
  }

 private:
  uint32_t downAt_ = 0;
  uint32_t seenAt_ = 0;
  bool wasDown_ = false;
  bool wasUp_ = false;
};

}  // namespace espalier::modules::auth
