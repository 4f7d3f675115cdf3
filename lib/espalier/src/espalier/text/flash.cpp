#include "flash.h"

#if defined(ESP8266) && defined(__XTENSA__)

namespace espalier::flash {

char byte(const char* address) {
  const auto position = reinterpret_cast<uintptr_t>(address);
  // `volatile` keeps the compiler from narrowing the load to the one byte that is used.
  const uint32_t aligned = *reinterpret_cast<const volatile uint32_t*>(position & ~uintptr_t{3});
  return static_cast<char>(aligned >> (position % 4 * 8));
}

void copy(void* to, const void* from, size_t size) {
  for (size_t i = 0; i < size; i++) static_cast<char*>(to)[i] = byte(static_cast<const char*>(from) + i);
}

}  // namespace espalier::flash

#endif
