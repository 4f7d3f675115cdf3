#pragma once

#include "../http/admission.h"

// The WebSocket clients of /ws. A port numbers them from 1, and the core gives each a seat.
namespace espalier::port {

/// Completes the handshake of a request that the core has answered with 101.
void acceptSocket(Connection& connection);

/// Whether the last message to this client has left. The core never has two under way to one client.
bool socketIsReady(size_t seat, uint32_t client);

/// Builds a text message, and then sends it. `sendMessage` returns false when there was no memory for it.
void appendToMessage(char c);
bool sendMessage(size_t seat, uint32_t client);

void dropSocket(uint32_t client);

}  // namespace espalier::port

namespace espalier::core::live {

/// The close code for a client that found no seat.
constexpr uint16_t kTryAgainLater = 1013;

/// The server's task calls these two, without the lock. `join` returns false when all seats are taken.
bool join(uint32_t client, const Grant& grant);
void leave(uint32_t client);

/// Sends what is due. Runs from `loop()`.
void push();

}  // namespace espalier::core::live
