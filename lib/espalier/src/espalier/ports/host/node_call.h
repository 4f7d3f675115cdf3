#pragma once

#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

namespace espalier::port {

/// Has Node do something for a *.sim.cpp, and waits for the answer. scripts/sim/services/kinds/ has what can be asked.
std::vector<std::string> callNode(std::string_view service, std::initializer_list<std::string_view> arguments = {});

}  // namespace espalier::port
