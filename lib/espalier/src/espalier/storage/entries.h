#pragma once

#include "../schema/marks.h"
#include "store.h"

// Turns the store's entries into settings, and back. A setting that differs from its default has an entry.
namespace espalier::core {

/// Applies what is stored to the staged settings.
void applyEntries();

/// Gives the batch the settings that differ between the staged and the live copy, and drops all that is stored for the
/// modules in `resetMask` but their private settings.
void writeEntries(store::Batch& batch, uint32_t resetMask);

/// Gives the batch one setting of the live or the staged copy. With `undoes`, one that has its default gets an entry
/// too.
void writeEntry(store::Batch& batch, const ValueRef& setting, bool undoes, void* copy);

/// For a deferred save: gives the batch one live setting, or all that is in force.
void writeLiveEntry(store::Batch& batch, const ValueRef& setting);
void writeLiveEntries(store::Batch& batch);

/// Call it once these modules have been reset.
void forgetUnknownEntries(uint32_t modules);

/// Whether a reset of these modules would drop an entry.
bool hasEntries(uint32_t modules);

/// Whether a setting differs between the staged and the live copy.
bool isEdited(const Field& setting);
/// The same for one mark. That of a collection is edited when its list is, and every setting of a new item is.
bool isEdited(const ValueRef& setting);

}  // namespace espalier::core
