#include <Arduino.h>
#include <espalier/modules/heating.h>

using namespace espalier::modules::heating;

static double flowFor(const Circuit& circuit) {
  return circuit.enabled ? constrain(2 * circuit.target, circuit.minFlow, circuit.maxFlow) : 0;
}

// Answers /heating/flow, /heating/hc1/flow and /heating/hc2/flow with a bare number.
static void sendFlow(Request& request, Response& response) {
  const std::string_view circuit = request.param("circuit");
  if (!circuit.empty() && circuit != "hc1" && circuit != "hc2") return response.error(404, "there is no such circuit");
  response.json().number(circuit == "hc2" ? state.hc2.flow : state.hc1.flow);
}

class Heating final : public Module {
  Result setup() override {
    router().on(Method::Get, "/heating[/:circuit]/flow", sendFlow);
    onChange();
    return Result::ok();
  }

  Result check(const Config& next) override {
    for (const Circuit* circuit : {&next.hc1, &next.hc2}) {
      if (circuit->maxFlow < circuit->minFlow)
        return Result::conflict("must not be below the lowest flow").at(circuit->maxFlow);
    }
    return Result::ok();
  }

  void onChange() override {
    state.hc1.flow = flowFor(config.hc1);
    state.hc2.flow = flowFor(config.hc2);
  }
};

static Heating heating;
