#pragma once

#include <espalier/modules/network.h>

#include "address.h"

// Wi-Fi and Ethernet, as a board or the simulator supplies them. Nothing here waits.
namespace espalier::modules::network::links {

struct Status {
  /// The clock of the network's decisions, which the simulator can speed up.
  uint64_t nowMs = 0;
  /// Each has no address while it is down.
  Subnet wifi, ethernet, accessPoint;
  bool hasEthernet = false;
  bool guests = false;
  /// The last try did not see the network.
  bool notFound = false;
};

/// The settings of an interface; all 0 for DHCP.
struct Addressing {
  Address address = 0, gateway = 0, netmask = 0, dns = 0;
};

/// The 48 bits of the chip's MAC address, in any order but with the three bytes that differ between chips lowest.
uint64_t serialNumber();
uint16_t httpPort();

void begin(const char* hostName);
Status status();
int signal();

/// Keeps trying until `leave`.
void join(const Wifi& wifi, const Addressing& addressing);
void leave();
void addressEthernet(const Addressing& addressing);

bool openAccessPoint(const char* name, const char* password);
void closeAccessPoint();

void startScan();
/// False while the scan runs. Then it calls `found` for each network, of which a scan that has failed has none.
bool finishScan(void (*found)(std::string_view ssid, int signal, bool secured));

/// Answers for `hostName`.local from now on, or with null no longer.
void announce(const char* hostName);
/// Gives the mDNS responder its turn.
void keepAnnouncing();

}  // namespace espalier::modules::network::links
