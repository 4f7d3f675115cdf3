#include <espalier/ports/host/node_call.h>

#include "links.h"

// scripts/sim/services/kinds/links.ts answers these calls.
namespace espalier::modules::network::links {
namespace {

using port::callNode;
using std::to_string;

Subnet subnetOf(const std::string& address) {
  return {static_cast<Address>(std::stoul(address)), addressOf(255, 255, 255, 0)};
}

}  // namespace

uint64_t serialNumber() { return std::stoull(callNode("links.identity")[0]); }
uint16_t httpPort() { return static_cast<uint16_t>(std::stoul(callNode("links.identity")[1])); }

void begin(const char*) { callNode("wires.begin"); }

Status status() {
  const auto facts = callNode("links.status");
  Status status;
  status.nowMs = std::stoull(facts[0]);
  status.wifi = subnetOf(facts[1]);
  status.ethernet = subnetOf(facts[2]);
  status.accessPoint = subnetOf(facts[3]);
  status.hasEthernet = facts[4] == "true";
  status.guests = facts[5] == "true";
  status.notFound = facts[6] == "true";
  return status;
}

int signal() { return std::stoi(callNode("links.signal")[0]); }

void join(const Wifi& wifi, const Addressing& addressing) {
  callNode("links.join", {wifi.ssid, wifi.password, to_string(addressing.address)});
}

void leave() { callNode("links.leave"); }
void addressEthernet(const Addressing& addressing) {
  callNode("links.addressEthernet", {to_string(addressing.address)});
}

bool openAccessPoint(const char* name, const char* password) {
  callNode("links.openAccessPoint", {name, password});
  return true;
}

void closeAccessPoint() { callNode("links.closeAccessPoint"); }
void startScan() { callNode("links.startScan"); }

bool finishScan(void (*found)(std::string_view, int, bool)) {
  const auto scan = callNode("links.finishScan");
  for (size_t i = 1; i + 2 < scan.size(); i += 3) found(scan[i], std::stoi(scan[i + 1]), scan[i + 2] == "true");
  return scan[0] == "true";
}

void announce(const char* hostName) { callNode("links.announce", {hostName ? hostName : ""}); }
void keepAnnouncing() {}

}  // namespace espalier::modules::network::links
