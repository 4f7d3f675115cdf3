#pragma once

#include "../schema/binder.h"
#include "store.h"

// The entries of a collection: `garden/zones [3,1,2]` lists the ids, and `garden/zones/3/name "Lawn"` is a setting
// that differs from its default. Until the list is stored, the collection has the items of the factory file, or those
// of an array that an earlier firmware had under its name.
namespace espalier::core {

/// Gives the staged collections their stored ids. It comes first, since a list may be newer than its items' entries.
void applyLists();

/// If an entry's path names a collection or leads into one, moves `start` to that or to the item, and leaves what
/// follows in `path`. `start` gets no field when the entry is to be passed over.
void findInItems(Place& start, std::string_view& path);

/// After all entries: gives ids to items that lack one, and notes the settings that do not fit.
void finishLoadingItems();

/// Gives the batch what differs in a collection between `copy` and the live settings, or all of it if it wants that.
void writeItemEntries(store::Batch& batch, const Field& collection, bool undoes, void* copy);

/// Until then, an item's setting cannot be stored by itself.
bool isListStored(const Field& collection);

/// Call it once a batch is stored, before the stage is made live.
void noteListsStored(uint32_t resetMask);

}  // namespace espalier::core
