#include "address.h"

namespace espalier::modules::network {

Writer& writeUrl(Writer& out, Address address, uint16_t port) {
  out.text(ESPALIER_TEXT("http://"));
  for (int shift = 24; shift; shift -= 8) out.integer(address >> shift & 255).put('.');
  out.integer(address & 255);
  if (port != 80) out.put(':').integer(port);
  return out.put('/');
}

}  // namespace espalier::modules::network
