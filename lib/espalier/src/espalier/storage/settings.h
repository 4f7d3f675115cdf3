#pragma once

#include "../schema/fault.h"

// The settings in force, and the stage where a change is made before it is stored, all or nothing. Only a transaction
// changes them, under the lock.
namespace espalier::core::settings {

/// Fills the live settings from the defaults and the store.
void load();
bool isLoaded();
/// That of the live settings. It grows with every change, whether or not that is stored at once.
uint32_t generation();
/// Raises it without a change, so that clients get /api/info again.
void announce();

/// Copies the live settings to the stage.
void stage();

/// Stores what differs on the stage, and makes it live. Nothing stays stored for the modules in `resetMask`.
/// With `onlyChecks` it changes nothing, and refuses what there is no room for.
bool save(Fault& fault, uint32_t resetMask, bool onlyChecks = false);
/// Drops all that is stored, and makes the defaults live.
bool erase(Fault& fault);

/// What a `save` would do now: `{"changed": [paths], "restartNeeded": …}`.
void writePreview(Writer& out);

/// Whether a setting that takes effect at the start has changed since.
bool restartNeeded();

/// The ETag of a module's settings, or of all with the root.
struct Tag {
  Tag(const Field& group, Role role);
  char text[24];
};

}  // namespace espalier::core::settings
