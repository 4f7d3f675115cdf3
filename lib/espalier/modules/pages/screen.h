#pragma once

#include "records.h"

// What the browsers are to show, and its way to them. Callers hold the lock.
namespace espalier::pages::screen {

const Records& records();
/// Empty when there is no such record. Valid until the next change.
std::string_view read(Kind kind, Text name = {});

/// Makes or replaces a record, which is then sent even if its text is the same. Refuses when there is no room.
bool write(Kind kind, Text name, Text text);
/// The same, but only a text that differs is sent.
bool update(Kind kind, Text name, Text text);

/// Queues a call for the browsers that are open. `arguments` is a JSON array.
bool queueCall(Text function, Text arguments);

/// Releases the changes to the browsers, at most 20 times a second.
void publish();

}  // namespace espalier::pages::screen
