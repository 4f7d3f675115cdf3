#pragma once

#include <espalier/schema/field.h>

// Picks facts out of a field's description, which the tables hold as JSON for the API.
namespace espalier::modules::mqtt {

/// The JSON of a member such as "unit" or "min"; empty when the field has none.
Text described(const core::Field& field, Text key);

/// Removes and returns the first element of JSON values with commas between them, or the first key of members.
Text takeElement(Text& rest);

/// What stands between the quotes or brackets.
inline Text inside(Text json) { return json.size() < 2 ? Text() : json.from(1).first(json.size() - 2); }

}  // namespace espalier::modules::mqtt
