#pragma once

#include <string_view>

// Tells Home Assistant of the entities, in retained messages on <prefix>/<component>/<id>/<object>/config.
// The device keeps no list of what it has told. It reads the broker's, and so also finds that of an earlier firmware.
namespace espalier::modules::mqtt::discovery {

void announceAgain();
/// Has the broker send what it keeps under this device's id, after the announcements.
void sweepAgain();

/// Sends at most one message to a link that is ready. Returns whether there may be more.
bool sendNext();

/// Whether the topic announces an entity of this device that it does not have now. Any task may ask, but of an item
/// only `loop()` can be sure.
bool isLeftover(std::string_view topic);

}  // namespace espalier::modules::mqtt::discovery
