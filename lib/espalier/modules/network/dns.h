#pragma once

#include "address.h"

namespace espalier::modules::network {

/// Turns the DNS query in `packet` into an answer that gives `address` for every name. Returns its size, or 0 for a
/// packet that gets none.
size_t answerDns(char* packet, size_t size, size_t capacity, Address address);

}  // namespace espalier::modules::network
