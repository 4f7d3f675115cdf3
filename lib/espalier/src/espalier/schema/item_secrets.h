#pragma once

#include "fault.h"
#include "in_use.h"

// A plain array is written whole, in any order, and mostly without its secrets. This finds the stored item that each
// staged one is, and refuses where that is not certain. docs/api.md has the rules. An item of a
// collection is known by its id.
//
// Until then, the first byte of a secret that was not sent tells what came in its place. No UTF-8 text has such a byte.
namespace espalier::core::item_secrets {

/// Whether this is the item of an array or a collection, and has secrets.
inline bool applyTo(const Field& item) {
  return kUsesItemSecrets && item.has(kHoldsSecret) && item.parent() && item.parent()->kind() == Kind::Array;
}

/// Before the members of a staged item: none of its secrets has been sent.
void begin(const Field& item, uint8_t* value);
/// `{"set": …}` has come in place of this secret.
void noteMarker(uint8_t* value, bool isSet);
/// Gives it the secret of the stored item at this position. False when there is none.
bool copyFrom(const Field& secret, uint8_t* value, double position);

/// Fills in the secrets that were not sent, after the whole array.
bool endArray(const Field& item, Fault& fault);
/// The same after one item that is written at its own path.
bool endItem(const Field& item, uint8_t* value, Fault& fault);

}  // namespace espalier::core::item_secrets
