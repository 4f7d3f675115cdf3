#include <Arduino.h>
#include <espalier/modules/meter.h>
#include <espalier/shelly.h>

using namespace espalier::modules::meter;
using espalier::shelly::Reading;

class Meter final : public Module {
  static constexpr uint32_t kIntervalMs = 250;

  Result setup() override {
    // A real meter keeps its counters through a power cut.
    for (Reading& phase : phases_) phase.energy = phase.returnedEnergy = 0;
    return Result::ok();
  }

  void loop() override {
    const uint32_t elapsedMs = millis() - measuredAt_;
    if (elapsedMs < kIntervalMs) return;
    measuredAt_ += elapsedMs;
    if (!config.connected) {
      // Without reports, the Shelly's readings expire by themselves.
      state.power = NAN;
      return;
    }
    for (int index = 0; index < 3; index++) measure(index, elapsedMs / 3600000.0);
    espalier::shelly::report(phases_[0], phases_[1], phases_[2]);
    state.power = total(&Reading::power);
    state.energy = total(&Reading::energy);
    state.returnedEnergy = total(&Reading::returnedEnergy);
  }

  /// Stands in for a sensor: a load that swings between 100 and 300 W, less the sun on the first phase.
  void measure(int index, double hours) {
    Reading& phase = phases_[index];
    const double swing = sin(measuredAt_ / 9000.0 + index);
    phase.power = 200 + 100 * swing - (index == 0 ? config.solar : 0);
    phase.voltage = 230 - 2 * swing;
    phase.current = fabs(phase.power) / phase.voltage / 0.95;
    phase.frequency = 50;
    (phase.power > 0 ? phase.energy : phase.returnedEnergy) += fabs(phase.power) * hours;
  }

  double total(double Reading::* quantity) const {
    return round((phases_[0].*quantity + phases_[1].*quantity + phases_[2].*quantity) * 10) / 10;
  }

  Reading phases_[3];
  uint32_t measuredAt_ = 0;
};

static Meter meter;
