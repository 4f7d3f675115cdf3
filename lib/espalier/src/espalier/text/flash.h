#pragma once

#include <stddef.h>
#include <stdint.h>
#include <string.h>

// The ESP8266 copies constants into RAM unless they are placed in flash, and it reads flash only as aligned words.
// So every constant of the core is marked ESPALIER_FLASH and read through these functions, which accept RAM too.

#define ESPALIER_QUOTE_(x) #x
#define ESPALIER_QUOTE(x) ESPALIER_QUOTE_(x)

#if defined(ESP8266) && defined(__XTENSA__)
// A section for each constant lets the linker drop those that are not used.
#define ESPALIER_FLASH __attribute__((section(".irom.text.espalier." ESPALIER_QUOTE(__COUNTER__)), aligned(4)))
#endif

namespace espalier::flash {

#ifdef ESPALIER_FLASH
char byte(const char* address);
void copy(void* to, const void* from, size_t size);
#else
#define ESPALIER_FLASH
inline char byte(const char* address) { return *address; }
inline void copy(void* to, const void* from, size_t size) { memcpy(to, from, size); }
#endif

template <typename T>
T load(const T& stored) {
  T value;
  copy(&value, &stored, sizeof value);
  return value;
}

#ifdef __XTENSA__
// A pointer is a whole word, which needs no help.
template <typename T>
T* load(T* const& stored) {
  return stored;
}
#endif

}  // namespace espalier::flash
