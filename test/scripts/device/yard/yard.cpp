#include <espalier/modules/yard.h>

using namespace espalier::modules::yard;

class Yard final : public Module {
  Result onZonesRun(ZonesItem& zone, const ZonesRunArgs& args, ZonesRunResult& result) override {
    result.runs = zone.state.runs += args.times;
    return Result::ok();
  }
};

static Yard yard;
