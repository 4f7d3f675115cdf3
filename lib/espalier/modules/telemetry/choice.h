#pragma once

#include <espalier/modules/telemetry.h>
#include <espalier/schema/schema.h>

namespace espalier::modules::telemetry {

/// Why `path` cannot be sent, in flash; null when it can.
const char* objectionTo(std::string_view path);

/// The state that the setting `paths` names.
class Choice {
 public:
  Choice();

  /// False when a path names nothing that can be sent, as after an update that has dropped a module.
  bool isWhole() const { return fields_.size() == config.paths.size(); }
  bool empty() const { return fields_.empty(); }
  /// Writes the present values as one MessagePack map, in the shape that the API gives them.
  void pack(Writer& out) const;

 private:
  enum class Share : uint8_t { None, Some, All };

  Share shareOf(const core::Field& member, const uint8_t* value, Share ofParent) const;
  void pack(Writer& out, const core::Field& field, const uint8_t* value, Share share) const;

  FixedArray<const core::Field*, std::extent_v<decltype(config.paths.items)>> fields_;
};

}  // namespace espalier::modules::telemetry
