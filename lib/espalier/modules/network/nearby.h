#pragma once

#include <string_view>

namespace espalier::modules::network {

/// Puts a network into `state.nearby`, which keeps the strongest first and each name once.
void noteNearby(std::string_view ssid, int signal, bool secured);

}  // namespace espalier::modules::network
