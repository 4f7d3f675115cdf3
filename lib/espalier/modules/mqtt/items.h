#pragma once

#include <espalier/fields.h>

// Keeps the broker and Home Assistant in step with the items of collections. As with entities, the device keeps no list
// of what it has published: it reads the broker's, and so also finds the values of items that went while it was away.
namespace espalier::modules::mqtt::items {

/// For each marked value or collection.
void noteChange(const Field& field);

/// Before the first entity is announced.
void noteAnnouncing();
/// After each message about an entity.
void noteDiscovery();

/// Has the broker send the values that it keeps of items, once Home Assistant has dropped their entities.
void sweepAgain();

/// Sends at most one message to a link that is ready. Returns whether there may be more.
bool sendNext();

/// Whether the topic has a value of an item that is gone. Any task may ask, but only `loop()` can be sure.
bool isLeftover(std::string_view topic);

}  // namespace espalier::modules::mqtt::items
