#include "nearby.h"

#include <espalier/modules/network.h>

#include <algorithm>

namespace espalier::modules::network {

void noteNearby(std::string_view ssid, int signal, bool secured) {
  auto& list = state.nearby;
  std::decay_t<decltype(list[0])> found;
  found.ssid = ssid;
  found.signal = static_cast<int8_t>(std::clamp(signal, -128, 0));
  found.secured = secured;
  if (found.ssid.empty()) return;

  size_t at = 0;
  while (at < list.size() && list[at].ssid != found.ssid.view()) at++;
  const bool added = at == list.size() && list.push(found);
  if (at == list.size()) at--;
  if (!added && list[at].signal >= found.signal) return;
  for (; at > 0 && list[at - 1].signal < found.signal; at--) list[at] = list[at - 1];
  list[at] = found;
}

}  // namespace espalier::modules::network
