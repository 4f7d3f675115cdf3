#include "claims.h"

#include "../port.h"

namespace espalier::core::claims {
namespace {

constexpr uint32_t kStallMs = 2000;
constexpr uint32_t kLongestWriteMs = 30000;
constexpr uint32_t kReadGraceMs = 2000;

uint32_t lastTicket = 0;
uint32_t writer = 0;
uint32_t writerBeganAt = 0;
uint32_t writerSeenAt = 0;
uint32_t readers = 0;
// Not renewed while readers overlap, so that they cannot keep writers out for good.
uint32_t readingSince = 0;

}  // namespace

bool beginWrite(Exchange& exchange) {
  const uint32_t now = nowMs();
  if (writer && now - writerSeenAt < kStallMs && now - writerBeganAt < kLongestWriteMs) return false;
  if (readers && now - readingSince < kReadGraceMs) return false;
  if (++lastTicket == 0) lastTicket++;
  writer = exchange.claim.ticket = lastTicket;
  writerBeganAt = writerSeenAt = now;
  return true;
}

bool continueWrite(Exchange& exchange) {
  if (writer != exchange.claim.ticket) return false;
  writerSeenAt = nowMs();
  return true;
}

void beginLongRead(Exchange& exchange) {
  if (readers++ == 0) readingSince = nowMs();
  exchange.claim.reading = true;
}

void release(Exchange& exchange) {
  if (writer == exchange.claim.ticket) writer = 0;
  readers -= exchange.claim.reading;
  exchange.claim.reading = false;
}

}  // namespace espalier::core::claims
