#pragma once

#include "access.h"
#include "text/writer.h"

#ifndef ESPALIER_MAX_CLIENTS
#define ESPALIER_MAX_CLIENTS 4
#endif

namespace espalier {

/// Lets a module push messages of its own on /ws. Making a static instance registers it.
///
/// Nothing is queued. The module keeps its present state, and each client has a cursor into it. So a client that is
/// slow costs no memory, and one that connects late sees the same as the others.
class Channel {
 public:
  Channel(const Channel&) = delete;
  Channel& operator=(const Channel&) = delete;

 protected:
  /// Clients below `audience` get none of its messages.
  explicit Channel(Role audience = Role::Viewer);
  ~Channel() = default;

  /// Writes the next message for a client, if there is one, and moves its `cursor` on. A new client's cursor is 0.
  /// The message is one JSON object with a `type`, of about a kilobyte at most. Runs from `loop()`, under the lock.
  virtual void writeNext(Writer& out, uint32_t& cursor) = 0;

 private:
  friend struct ChannelAccess;

  Channel* next_;
  Role audience_;
  uint32_t cursors_[ESPALIER_MAX_CLIENTS] = {};
};

/// For the core.
struct ChannelAccess {
  static Channel* first();
  static Channel* next(Channel& channel) { return channel.next_; }
  static uint32_t& cursor(Channel& channel, size_t client) { return channel.cursors_[client]; }
  static void writeNext(Channel& channel, Writer& out, size_t client, Role role) {
    if (role >= channel.audience_) channel.writeNext(out, channel.cursors_[client]);
  }
};

}  // namespace espalier
