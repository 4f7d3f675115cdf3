#pragma once

#include "fault.h"

// A write leaves the staged items in any slots, and new ones without an id. This puts that right.
namespace espalier::core {

/// The highest id that has been given, as the live or the staged settings have it.
uint32_t highestId(const Field& collection, void* settings);

/// The id that the next new item gets, or 0 with a refusal when there is none left.
uint32_t nextId(const Field& collection, Fault& fault);

/// Gives new items their ids, moves the others to the slots that they have in the live settings, and clears the rest.
bool settleItems(const Field& collection, Fault& fault);

/// The same for what has just been loaded, which is never refused. The highest id given stays as it is stored.
void settleStoredItems(const Field& collection);

}  // namespace espalier::core
