#include <Arduino.h>
#include <espalier/modules/blink.h>

using namespace espalier::modules::blink;

class Blink final : public Module {
  static constexpr uint8_t kLedPin = 2;

  Result setup() override {
    pinMode(kLedPin, OUTPUT);
    return Result::ok();
  }

  void loop() override {
    if (millis() - lastChange_ < config.interval) return;
    lastChange_ = millis();
    state.on = config.enabled && !state.on;
    digitalWrite(kLedPin, state.on ? HIGH : LOW);
  }

  unsigned long lastChange_ = 0;
};

static Blink blink;
