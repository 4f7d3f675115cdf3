#pragma once

#include <espalier/router.h>

// CoIoT: the CoAP dialect in which Home Assistant reads a first-generation device.
namespace espalier::modules::shelly::coiot {

constexpr int kPeriodSeconds = 2;

/// Describes the sensors, over HTTP.
void answerDescription(Request& request, Response& response);

/// Answers requests for /cit/s on UDP port 5683, and keeps the last asker up to date. Runs from `loop()`.
void serve();

}  // namespace espalier::modules::shelly::coiot
