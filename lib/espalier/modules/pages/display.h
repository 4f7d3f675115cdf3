#pragma once

namespace espalier::pages {

/// Takes away the messages whose time is up. The caller holds the lock.
void expireMessages();

}  // namespace espalier::pages
