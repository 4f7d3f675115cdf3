#pragma once

#include "field.h"

// Reads and changes the bytes of a generated struct, as its field describes them.
namespace espalier::core {

/// Present for a field that cannot be missing; otherwise a kind of missing that the field allows.
Presence presenceOf(const Field& field, const uint8_t* value);
void setPresence(const Field& field, uint8_t* value, Presence presence);

size_t itemCount(const Field& array, const uint8_t* value);
void setItemCount(const Field& array, uint8_t* value, size_t count);

/// For booleans, numbers and choices.
double numberIn(const Field& field, const uint8_t* value);
void setNumber(const Field& field, uint8_t* value, double number);

std::string_view stringIn(const Field& field, const uint8_t* value);

/// The text of a choice's option.
Text optionAt(const Field& choice, size_t index);

/// Whether two settings have the same JSON.
bool isSameValue(const Field& field, const uint8_t* a, const uint8_t* b);

/// Whether a member is written and reset with its parent. A module's group also lists state and commands, which lie
/// elsewhere, and private settings, which no request touches.
bool isPartOf(const Field& member, const Field& parent);

/// Gives a value its default, from flash. With `keepSecrets`, the secrets in it stay as they are.
void resetValue(const Field& field, uint8_t* value, const uint8_t* fallback, bool keepSecrets);

}  // namespace espalier::core
