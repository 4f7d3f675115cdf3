#include <espalier/modules/timer.h>

namespace espalier::modules::timer {

class Timer final : public Module {
  void loop() override {
    state.paused = static_cast<bool>(config.pause);
    state.until = config.pause;
    state.next = config.start;
    state.due = config.days;
  }

  Result onTrial(const TrialArgs& args, TrialResult& result) override {
    result = {args.pin, args.at, args.on};
    return Result::ok();
  }
};

static Timer timer;

}  // namespace espalier::modules::timer
