#include <Arduino.h>
#include <espalier/modules/thermostat.h>

using namespace espalier::modules::thermostat;

class Thermostat final : public Module {
  Result setup() override {
    state.temperature = room_;
    return Result::ok();
  }

  void loop() override {
    if (millis() - lastStep_ < 1000) return;
    lastStep_ = millis();
    if (boostSeconds_) boostSeconds_--;

    const double limit = config.target + (state.heating ? 0.3 : -0.3);
    const bool wanted = config.mode == Mode::Heat || (config.mode == Mode::Auto && room_ < limit);
    state.heating = wanted || boostSeconds_;
    state.boostLeft = static_cast<uint8_t>((boostSeconds_ + 59) / 60);

    // A model of a room stands in for your sensor and relay.
    room_ += ((state.heating ? 34 : 12) - room_) / 250;
    state.temperature = round(room_ * 10) / 10;
  }

  void onChange() override {
    if (changed(config.target)) Serial.printf("The target is now %.1f\n", config.target);
  }

  Result onBoost(const BoostArgs& args) override {
    if (config.mode == Mode::Off) return Result::conflict("the thermostat is off");
    boostSeconds_ = args.minutes * 60U;
    state.boostLeft = args.minutes;
    return Result::ok();
  }

  double room_ = 19.5;
  uint32_t boostSeconds_ = 0;
  unsigned long lastStep_ = 0;
};

static Thermostat thermostat;
