#pragma once

#include <espalier/router.h>

namespace espalier::modules::shelly {

/// Answers /rpc/<method>, and frames that are posted to /rpc.
void answerRpc(Request& request, Response& response);

}  // namespace espalier::modules::shelly
