#pragma once

#include <stddef.h>
#include <stdint.h>

#include <string_view>

// What the module needs from a board or from the simulator. The cryptography is the platform's own.
namespace espalier::modules::auth::hardware {

constexpr size_t kDigestSize = 32;

void fillRandom(uint8_t* bytes, size_t size);

/// Both return false when the platform had no memory for it.
bool sha256(std::string_view bytes, uint8_t* digest);
/// Writes `count` digests: the HMAC-SHA-256 of `first`, and then each of the one before.
bool hmacChain(std::string_view key, std::string_view first, size_t count, uint8_t* digests);

void prepareButton();
bool buttonIsDown();

}  // namespace espalier::modules::auth::hardware
