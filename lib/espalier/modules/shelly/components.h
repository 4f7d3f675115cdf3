#pragma once

#include "readings.h"

// The JSON objects of a Pro 3EM. `id` is the number of a component: 0, or for EM1 and EM1Data the phase.
namespace espalier::modules::shelly::components {

void deviceInfo(Writer& out, size_t id);
void allConfig(Writer& out, size_t id);
void allStatus(Writer& out, size_t id);

void emConfig(Writer& out, size_t id);
void emStatus(Writer& out, size_t id);
void emDataStatus(Writer& out, size_t id);

void em1Config(Writer& out, size_t id);
void em1Status(Writer& out, size_t id);
void em1DataStatus(Writer& out, size_t id);

}  // namespace espalier::modules::shelly::components
