#include "supervisor.h"

namespace espalier::modules::network {
namespace {

constexpr uint32_t kSettleMs = 500;  // a radio reports its old link for a moment after it has left
constexpr uint32_t kTryMs = 20000;
constexpr uint32_t kRestMs = 10000;
constexpr uint32_t kPortalDelayMs = 30000;
// A phone may stay on the access point for days with nobody looking at it, so its precedence has an end.
constexpr uint32_t kGuestMs = 300000;

}  // namespace

void Supervisor::askToJoin(uint64_t nowMs) {
  joinAsked_ = true;
  rejoinAt_ = nowMs + kAnswerMs;
}

void Supervisor::askToReopen(uint64_t nowMs) { reopenAt_ = nowMs + kAnswerMs; }

Supervisor::Orders Supervisor::step(const Facts& facts) {
  if (!started_) onlineChangedAt_ = facts.nowMs;
  started_ = true;

  Orders orders;
  // Until the rejoin, the link is that of the old settings, and says nothing about the new.
  if (!rejoinAt_) {
    runStation(facts, orders);
  } else if (facts.nowMs >= rejoinAt_) {
    rejoinAt_ = 0;
    leave(facts, orders, kSettleMs);
  }
  runPortal(facts, orders);
  return orders;
}

void Supervisor::leave(const Facts& facts, Orders& orders, uint32_t restMs) {
  orders.leave = true;
  phase_ = Phase::Resting;
  phaseSince_ = facts.nowMs;
  restUntil_ = facts.nowMs + restMs;
}

void Supervisor::runStation(const Facts& facts, Orders& orders) {
  const uint64_t now = facts.nowMs;
  if (!facts.hasNetwork) joinAsked_ = false;
  if (scanAsked_ && facts.guests) guestsFirstUntil_ = now + kGuestMs;
  // There is one radio, so a try takes the access point off its channel.
  const bool guestsFirst = facts.guests && !joinAsked_ && now < guestsFirstUntil_;

  if (phase_ == Phase::Joining) {
    if (facts.joined) {
      phase_ = Phase::Joined;
      orders.noteSuccess = true;
      joinAsked_ = false;
    } else if (now - phaseSince_ >= kTryMs) {
      orders.noteFailure = true;
      orders.rollBack = facts.hasFallback;
      joinAsked_ = false;
      guestsFirstUntil_ = now + kGuestMs;
      leave(facts, orders, facts.hasFallback ? kSettleMs : kRestMs);
    } else if (guestsFirst) {
      leave(facts, orders, kRestMs);
    }
    return;
  }
  if (phase_ == Phase::Joined && !facts.joined) {
    guestsFirstUntil_ = now + kGuestMs;
    return leave(facts, orders, kSettleMs);
  }
  if (facts.scanning) return;

  if (phase_ == Phase::Resting && facts.hasNetwork && now >= restUntil_ && !guestsFirst) {
    orders.join = true;
    phase_ = Phase::Joining;
    phaseSince_ = now;
  } else if (scanAsked_ && !joinAsked_ && now - phaseSince_ >= kSettleMs) {
    orders.scan = true;
    scanAsked_ = false;
  }
}

void Supervisor::runPortal(const Facts& facts, Orders& orders) {
  const bool online = isJoined() || facts.wired;
  if (online != online_) onlineChangedAt_ = facts.nowMs;
  online_ = online;
  const uint64_t lasted = facts.nowMs - onlineChangedAt_;

  // Joining moves the access point to the network's channel, so guests need a while to be back and read the address.
  const bool wanted = online ? portal_ && lasted < (facts.guests ? kGuestMs : kPortalDelayMs)
                             : portal_ || lasted >= kPortalDelayMs || !(facts.hasNetwork || facts.hasEthernet);
  const bool reopen = reopenAt_ && facts.nowMs >= reopenAt_;
  if (reopen) reopenAt_ = 0;
  orders.openPortal = wanted && (!portal_ || reopen);
  orders.closePortal = !wanted && portal_;
  portal_ = wanted;
}

}  // namespace espalier::modules::network
