#include <espalier/modules/lamp.h>

using namespace espalier::modules::lamp;

// pin.board.cpp has this for the board, and pin.sim.cpp for the simulator.
void setLampPin(bool on);

class Lamp final : public Module {
  void loop() override {
    if (config.on == shines_) return;
    shines_ = config.on;
    setLampPin(shines_);
    state.switches++;
  }

  bool shines_ = false;
};

static Lamp lamp;
