#pragma once

#include "address.h"

// The captive portal: what makes a phone on the access point open the network page.
namespace espalier::modules::network::portal {

/// False when the router has no room.
bool addRoutes();
/// Answers the guests of this access point. One without an address ends the portal.
void serve(Subnet accessPoint);

}  // namespace espalier::modules::network::portal
