#pragma once

#include <stdint.h>

namespace espalier::modules::network {

/// Decides when to join, to give up, to roll back, to scan and to offer the portal. It touches nothing itself.
class Supervisor {
 public:
  /// A change waits this long, so that its answer can leave over the old link.
  static constexpr uint32_t kAnswerMs = 1000;

  struct Facts {
    uint64_t nowMs = 0;
    bool hasNetwork = false;   // the settings name one
    bool hasFallback = false;  // they have never worked, and earlier ones have
    bool joined = false;       // Wi-Fi has an address
    bool hasEthernet = false;
    bool wired = false;   // Ethernet has an address
    bool guests = false;  // someone is on the access point
    bool scanning = false;
  };

  /// To be carried out in this order.
  struct Orders {
    bool noteSuccess = false;  // the present settings work
    bool noteFailure = false;
    bool rollBack = false;
    bool leave = false;
    bool join = false;
    bool scan = false;
    bool openPortal = false;
    bool closePortal = false;
  };

  /// Asks for a try with the present settings, which guests do not hold up.
  void askToJoin(uint64_t nowMs);
  void askToScan() { scanAsked_ = true; }
  /// The access point has new settings.
  void askToReopen(uint64_t nowMs);

  Orders step(const Facts& facts);

  bool isJoined() const { return phase_ == Phase::Joined; }
  bool isJoining() const { return phase_ == Phase::Joining || joinAsked_; }
  bool offersPortal() const { return portal_; }

 private:
  enum class Phase : uint8_t { Resting, Joining, Joined };

  void runStation(const Facts& facts, Orders& orders);
  void runPortal(const Facts& facts, Orders& orders);
  void leave(const Facts& facts, Orders& orders, uint32_t restMs);

  uint64_t phaseSince_ = 0;
  uint64_t restUntil_ = 0;
  uint64_t guestsFirstUntil_ = 0;
  uint64_t onlineChangedAt_ = 0;
  uint64_t rejoinAt_ = 0;  // 0 for never, as below
  uint64_t reopenAt_ = 0;
  Phase phase_ = Phase::Resting;
  bool started_ = false;
  bool joinAsked_ = true;
  bool scanAsked_ = false;
  bool online_ = false;
  bool portal_ = false;
};

}  // namespace espalier::modules::network
