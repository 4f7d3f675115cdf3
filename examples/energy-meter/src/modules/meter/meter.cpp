#include <Arduino.h>
#include <espalier/modules/meter.h>
#include <espalier/shelly.h>
#include <time.h>

using namespace espalier::modules::meter;
using espalier::shelly::Reading;

class Meter final : public Module {
  static constexpr uint32_t kIntervalMs = 250;

  // The counters already have their saved values here.
  Result setup() override {
    forgetPower();
    addUp();
    return Result::ok();
  }

  void loop() override {
    const uint32_t elapsedMs = millis() - measuredAt_;
    if (elapsedMs < kIntervalMs) return;
    measuredAt_ += elapsedMs;
    turnDay();
    if (config.connected) {
      const double hours = elapsedMs / 3600000.0;
      espalier::shelly::report(count(state.l1, measure(0), hours), count(state.l2, measure(1), hours),
                               count(state.l3, measure(2), hours));
    } else {
      // Without reports, the Shelly's readings expire by themselves.
      forgetPower();
    }
    addUp();
  }

  /// Stands in for a sensor: a load that swings between 100 and 300 W, less the sun on the first phase.
  Reading measure(int index) const {
    const double swing = sin(measuredAt_ / 90000.0 + index);
    Reading reading;
    reading.power = 200 + 100 * swing - (index == 0 ? config.solar : 0);
    reading.voltage = 230 - 2 * swing;
    reading.current = fabs(reading.power) / reading.voltage / 0.95;
    reading.frequency = 50;
    return reading;
  }

  /// Adds a reading to a phase's counters, and returns it with them.
  static Reading count(Phase& phase, Reading reading, double hours) {
    const double drawn = fmax(reading.power, 0) * hours;
    state.today += drawn;
    phase.power = reading.power;
    reading.energy = phase.energy += drawn;
    reading.returnedEnergy = phase.returnedEnergy += fmax(-reading.power, 0) * hours;
    return reading;
  }

  /// `day` is saved too, so a midnight that passed while the meter was off counts as well.
  static void turnDay() {
    const time_t now = espalier::unixTimeMs() / 1000;
    if (!now) return;
    const tm local = *localtime(&now);
    const uint32_t day = (local.tm_year + 1900) * 1000 + local.tm_yday;
    if (state.day && state.day != day) state.today = 0;
    state.day = day;
  }

  static void forgetPower() { state.l1.power = state.l2.power = state.l3.power = NAN; }

  static void addUp() {
    state.power = total(&Phase::power);
    state.energy = total(&Phase::energy);
    state.returnedEnergy = total(&Phase::returnedEnergy);
  }

  static double total(double Phase::* quantity) {
    return round((state.l1.*quantity + state.l2.*quantity + state.l3.*quantity) * 10) / 10;
  }

  uint32_t measuredAt_ = 0;
};

static Meter meter;
