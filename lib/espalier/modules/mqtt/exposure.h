#pragma once

#include <espalier/schema/schema.h>

// What MQTT may see and do. Whoever can reach the broker has shown no token, so this is less than an administrator may.
namespace espalier::modules::mqtt {

/// Whether it is one of the modules in a list such as "auth network".
bool isInModule(const core::Field& field, Text modules);

/// Whether the field, or one inside it, is kept from viewers.
bool holdsAdminOnly(const core::Field& field);

/// Whether MQTT may set this value or run this command.
bool mayChange(const core::Field& field);

/// Whether the value or command is offered unasked: in a topic of its own, or to Home Assistant.
bool isOffered(const core::Field& field);

}  // namespace espalier::modules::mqtt
