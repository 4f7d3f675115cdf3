#pragma once

#include <WiFiUdp.h>

#ifdef ESP8266
#include <interrupts.h>
#endif

namespace espalier::port {

/// `parsePacket()`, for use under the lock.
inline bool nextDatagram(WiFiUDP& udp) {
#ifdef ESP8266
  // With nothing to read it yields, and the requests that then run get 503. It cannot while interrupts are off.
  const esp8266::InterruptLock noYield;
#endif
  return udp.parsePacket() > 0;
}

}  // namespace espalier::port
