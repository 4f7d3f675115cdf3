#pragma once

#include "../http/exchange.h"

// Who may use the one workspace, and who is still being sent settings. Only the server's task calls these.
namespace espalier::core::claims {

/// Makes the exchange the writer. False while another writes, or while a long reply has only just begun.
bool beginWrite(Exchange& exchange);
/// Whether the exchange is still the writer; one that stalled may have lost its turn. Counts as a sign of life.
bool continueWrite(Exchange& exchange);
/// Asks writers to wait a little, since a save would cut this exchange's reply.
void beginLongRead(Exchange& exchange);
void release(Exchange& exchange);

}  // namespace espalier::core::claims
