#include <espalier/modules/yard.h>

using namespace espalier::modules::yard;

class Yard final : public Module {
  void loop() override {
    for (auto& bed : beds) bed.state.flow = bed.state.running ? bed.config.area : 0;
    for (auto& probe : probes) probe.state.moisture = 40 + probe.id % 10;
  }

  Result onBedsRun(BedsItem& bed, const BedsRunArgs& args) override {
    if (args.minutes == 13) return Result::invalid("is unlucky").at(args.minutes);
    bed.state.running = true;
    state.last = bed.id;
    return Result::ok();
  }

  Result onBedsStop(BedsItem& bed) override {
    bed.state.running = false;
    return Result::ok();
  }

  Result onFlush(const FlushArgs& args) override {
    state.last = args.bed;
    return Result::ok();
  }
};

static Yard yard;
