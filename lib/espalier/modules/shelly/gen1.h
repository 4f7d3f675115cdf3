#pragma once

#include <espalier/router.h>

// The HTTP API of the first generation, as a 3EM has it.
namespace espalier::modules::shelly::gen1 {

void answerShelly(Request& request, Response& response);
void answerSettings(Request& request, Response& response);
void answerStatus(Request& request, Response& response);
/// The route's first parameter is the phase.
void answerEmeter(Request& request, Response& response);

}  // namespace espalier::modules::shelly::gen1
