#pragma once

#include "address.h"

// Shows the device as a UPnP basic device, which puts it into the Network folder of Windows.
namespace espalier::modules::network::ssdp {

/// False when the router has no room.
bool addRoutes();
/// Announces the device on this network and answers its searches. One without an address ends that.
void serve(Subnet network, uint64_t nowMs);

}  // namespace espalier::modules::network::ssdp
