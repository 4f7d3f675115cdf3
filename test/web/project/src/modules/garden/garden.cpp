#include <Arduino.h>
#include <espalier/modules/garden.h>

using namespace espalier::modules::garden;

class Garden final : public Module {
  Result setup() override {
    state.bed1.moisture = 41;
    state.valves.push({"North", true});
    state.valves.push({"South", false});
    return Result::ok();
  }

  void loop() override { state.flow = 12 + round(30 * sin(millis() / 500 / 8.0)) / 10; }

  Result check(const Config& next) override {
    if (next.bed1.most >= next.bed1.least) return Result::ok();
    return Result::conflict("must not be below the lower limit").at(next.bed1.most);
  }

  Result onWater(const WaterArgs& args) override {
    if (args.minutes == 13) return Result::invalid("is unlucky").at(args.minutes);
    if (config.mode == Mode::Off) return Result::conflict("the garden is off");
    state.pump = true;
    return Result::ok();
  }

  Result onStop() override {
    if (!state.pump) return Result::conflict("the pump is not running");
    state.pump = false;
    return Result::ok();
  }

  Result onMeasure(MeasureResult& result) override {
    state.tank = result.level = 73;
    return Result::ok();
  }

  Result onDrain() override {
    state.tank = 0;
    return Result::ok();
  }
};

static Garden garden;
