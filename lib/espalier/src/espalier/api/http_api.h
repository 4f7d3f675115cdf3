#pragma once

#include "../firmware.h"

namespace espalier::core {

/// The routes under /api. Generated code points `firmware.service` at `httpApi` when any module is enabled.
class HttpApi final : public Service {
 public:
  void start() const override;
  void loop() const override;
  bool saveNow() const override;
  Match resolve(Exchange& exchange) const override;
  void explain(Exchange& exchange) const override;
  void publishState() const override;
  bool takeTurn(Exchange& exchange) const override;
  void feed(Exchange& exchange, std::string_view bytes) const override;
  void finish(Exchange& exchange) const override;
  void close(Exchange& exchange) const override;
};

extern const HttpApi httpApi;

}  // namespace espalier::core
