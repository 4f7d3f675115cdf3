#include <espalier/modules/lamp.h>

using namespace espalier::modules::lamp;

class Lamp final : public Module {
  Result onToggle() override {
    if (!state.on && config.brightness == 0) return Result::conflict("turn the brightness up first");
    state.on = !state.on;
    return Result::ok();
  }
};

static Lamp lamp;
