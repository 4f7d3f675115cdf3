#pragma once

#include "../http/exchange.h"
#include "../logs/log.h"

namespace espalier::core {

/// GET and DELETE of /api/<module>/<log>.
void answerLog(Exchange& exchange, Log& log);

}  // namespace espalier::core
