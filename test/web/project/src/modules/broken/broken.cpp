#include <espalier/modules/broken.h>

using namespace espalier::modules::broken;

class Broken final : public Module {
  Result setup() override { return Result::failed("no sensor <b>answers</b>"); }
};

static Broken broken;
