#pragma once

// The terminals on telnet.
namespace espalier::modules::console::telnet {

/// Returns whether anything happened.
bool serve(bool isWanted);

}  // namespace espalier::modules::console::telnet
