#pragma once

#include <espalier/modules/network.h>

// Wi-Fi set-up over the serial port, as ESP Web Tools does it after flashing.
namespace espalier::modules::network::improv {

/// The module's two commands.
class Commands {
 public:
  virtual Result onScan() = 0;
  virtual Result onJoin(const JoinArgs& args) = 0;

 protected:
  ~Commands() = default;
};

/// Answers what has come, and reports a scan that has ended.
void serve(Commands& commands);
/// Tells how a try to join has ended.
void tellOutcome(bool joined);

}  // namespace espalier::modules::network::improv
