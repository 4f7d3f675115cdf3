#pragma once

#include <stddef.h>
#include <stdint.h>

#include <string_view>

// The serial port and TCP, as a board or the simulator supplies them. Nothing here waits.
namespace espalier::modules::console::wires {

/// Keeps other tasks from the log's ring for a scope, which has to be short.
struct RingLock {
  RingLock();
  RingLock(const RingLock&) = delete;
  ~RingLock();
};

/// Whether `port::log` prints to the serial port. The simulator has an output of its own.
#ifdef ESPALIER_SIM
constexpr bool kLogIsOnSerial = false;
#else
constexpr bool kLogIsOnSerial = true;
#endif

/// False where there is no port to open.
bool openSerial();
size_t readSerial(char* buffer, size_t capacity);
/// Returns how many bytes it took.
size_t writeSerial(std::string_view bytes);

#ifdef ESP8266
constexpr size_t kTelnetSeats = 1;
#else
constexpr size_t kTelnetSeats = 2;
#endif
/// A connection is known by its seat. The one after the last seat is for turning a client away.
constexpr size_t kConnections = kTelnetSeats + 1;
/// From `receive` and `send`: the connection has ended.
constexpr size_t kClosed = SIZE_MAX;

/// Browsers refuse this port, so no web page can send lines to it.
constexpr uint16_t kTelnetPort = 23;
/// TCP's keep-alive frees the seat of a client that has vanished.
constexpr uint8_t kKeepAliveSeconds = 60, kProbeSeconds = 10, kProbes = 3;

/// Opens telnet's port. False when it could not.
bool listen();
void stopListening();
/// Takes a client that waits, if there is one. Its `address` is in the form that a request's has.
bool accept(size_t connection, uint32_t& address);
size_t receive(size_t connection, char* buffer, size_t capacity);
/// Returns how many bytes it took.
size_t send(size_t connection, std::string_view bytes);
void close(size_t connection);

}  // namespace espalier::modules::console::wires
