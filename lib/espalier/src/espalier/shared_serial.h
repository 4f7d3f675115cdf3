#pragma once

#include <string_view>

namespace espalier::core {

/// Lets two modules use the input of the serial port: the console reads it, and Improv overhears. Under the lock.
struct SharedSerial {
  /// While this is set, nobody else reads the port.
  bool hasReader = false;
  /// The reader passes every byte to this.
  void (*overhear)(std::string_view bytes) = nullptr;
};
inline SharedSerial sharedSerial;

}  // namespace espalier::core
