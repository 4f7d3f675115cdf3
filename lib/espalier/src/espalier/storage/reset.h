#pragma once

// A factory reset has two halves. The first replaces all that is stored with a mark, in one step, so a power cut
// before it changes nothing. The second runs at each start that finds the mark, erases the rest, and then the mark.
namespace espalier::core::reset {

/// Under the lock. False when the flash has refused, and nothing has changed.
bool begin();

/// From `begin` until the restart, and during `finish`. Nothing may be stored meanwhile. Any task may ask.
bool isUnderWay();

/// Call it at each start, once the store is open. It does nothing without the mark.
void finish(void (*eraseModulesData)());

}  // namespace espalier::core::reset
