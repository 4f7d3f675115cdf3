#pragma once

#include "image.h"

// The flash, as a board or the simulator has it.
namespace espalier::modules::update::flasher {

#ifdef ESPALIER_FS_SPIFFS
constexpr Limits::Format kBuiltFormat = Limits::Spiffs;
#else
constexpr Limits::Format kBuiltFormat = Limits::LittleFs;
#endif

Limits limits();

/// After an `open` that succeeded, one of `commit` and `abort` follows. A filesystem is unmounted meanwhile.
Result open(Kind kind, uint32_t maxSize);
bool write(std::string_view bytes);
/// Writes the head of a filesystem, whose place has been left erased.
Result commit(Kind kind, const Head& head);
/// Fewer than `maxSize` bytes have been written.
void abort(Kind kind);

void beginHash();
void hash(std::string_view bytes);
/// The MD5, as 32 digits and a NUL.
void endHash(char* digits);

/// Whether this firmware is new, and a restart would bring the old one back.
bool isOnTrial();
void endTrial();
/// Whether the last new firmware has failed its trial.
bool wasRolledBack();

}  // namespace espalier::modules::update::flasher
