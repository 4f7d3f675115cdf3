#pragma once

#include <espalier/fields.h>

// What MQTT may see and do. Whoever can reach the broker has shown no token, so this is less than an administrator may.
namespace espalier::modules::mqtt {

inline bool isCollection(const Field& field) { return kUsesCollections && field.kind() == Field::Kind::Collection; }
inline bool isItem(const Field& field) { return kUsesCollections && field.kind() == Field::Kind::Item; }

/// Whether it is one of the modules in a list such as "auth network".
bool isInModule(const Field& field, Text modules);

/// Whether the field, or one inside it, is kept from viewers.
bool holdsAdminOnly(const Field& field);

/// Whether MQTT may set this value or run this command.
bool mayChange(const Field& field);

/// Whether the value, command or collection is offered unasked: in a topic of its own, or to Home Assistant.
bool isOffered(const Field& field);

}  // namespace espalier::modules::mqtt
