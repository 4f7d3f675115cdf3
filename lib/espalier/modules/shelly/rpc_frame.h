#pragma once

#include <espalier/values.h>

namespace espalier::modules::shelly {

/// What matters of a request to /rpc.
struct RpcFrame {
  RpcFrame() {}  // a constant one would be copied from 200 bytes of an ESP8266's RAM

  FixedString<32> method;
  FixedString<64> source;
  /// The request's id is a number, a text, or missing.
  Optional<double> number;
  Optional<FixedString<64>> text;
  /// The parameter `id`; NaN when it is no number.
  double component = 0;
};

/// Reads a whole frame or, with `onlyParameters`, what would be its `params`. Returns false unless the body is a
/// JSON object whose texts fit.
bool readRpcFrame(std::string_view body, bool onlyParameters, RpcFrame& frame);

}  // namespace espalier::modules::shelly
