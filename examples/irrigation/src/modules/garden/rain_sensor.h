#pragma once

#include <Arduino.h>
#include <espalier/modules/garden.h>

/// A contact between a pin and ground.
class RainSensor {
 public:
  using Settings = espalier::modules::garden::Rain;
  using Kind = decltype(Settings::sensor);

  void begin(const Settings& settings) {
    if (isFitted(settings)) pinMode(*settings.pin, INPUT_PULLUP);
  }

  /// Forgets what another sensor, or a wrong setting, has reported.
  void forget() { *this = RainSensor(); }

  /// Call it once a second.
  void update(const Settings& settings) {
    const int wetLevel = settings.sensor == Kind::Opens ? HIGH : LOW;
    const bool readsWet = isFitted(settings) && digitalRead(*settings.pin) == wetLevel;
    // One reading may be a valve's noise on a long cable.
    wetReadings_ = readsWet ? wetReadings_ + 1 : 0;
    if (wetReadings_ >= 3) {
      holds_ = true;
      wetAt_ = millis();
    } else if (static_cast<uint32_t>(millis()) - wetAt_ >= settings.delay * 3600000UL) {
      holds_ = false;
    }
  }

  /// While it is wet, and for the delay after that.
  bool holdsPrograms() const { return holds_; }

 private:
  static bool isFitted(const Settings& settings) { return settings.sensor != Kind::None && settings.pin; }

  uint32_t wetReadings_ = 0;
  uint32_t wetAt_ = 0;
  bool holds_ = false;
};
