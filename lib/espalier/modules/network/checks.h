#pragma once

#include <espalier/modules/network.h>

namespace espalier::modules::network {

/// Refuses settings that cannot work on any network. schema.ts has the same rules for the build.
Result checkNetwork(const Config& next);

/// Whether WPA takes this password, or it is empty.
Result checkPassword(std::string_view password);

}  // namespace espalier::modules::network
