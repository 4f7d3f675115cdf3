#pragma once

#include <espalier/schema/schema.h>

// A value or a command as an entity of Home Assistant.
namespace espalier::modules::mqtt::entity {

/// "sensor", "switch" and so on; empty for a field that is no entity.
Text componentOf(const core::Field& field);
/// Whether `componentOf` can give this.
bool isComponent(std::string_view name);

/// The path, with "-" for "/" and "--" for "-": Home Assistant allows no other sign but "_", which names have too.
void writeObjectId(Writer& out, const core::Field& field);
const core::Field* findByObjectId(std::string_view id);

/// The discovery payload.
void writeConfig(Writer& out, const core::Field& field);

}  // namespace espalier::modules::mqtt::entity
