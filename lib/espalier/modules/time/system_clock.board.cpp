#include <stdlib.h>
#include <sys/time.h>
#include <time.h>

#ifdef ESP8266
#include <Arduino.h>
#include <coredecls.h>
#include <lwip/apps/sntp.h>
#else
#include <esp_netif.h>
#include <esp_sntp.h>
#endif

#include <atomic>

#include "system_clock.h"

namespace espalier::modules::time::system_clock {
namespace {

std::atomic<bool> answered{false};

}  // namespace

void follow(const char* server) {
#ifdef ESP8266
  sntp_stop();
  if (!*server) return;
  settimeofday_cb([](bool fromServer) {
    if (fromServer) answered = true;
  });
  sntp_setservername(0, server);
  sntp_init();
#else
  esp_netif_init();
  if (esp_sntp_enabled()) esp_sntp_stop();
  if (!*server) return;
  sntp_set_time_sync_notification_cb([](timeval*) { answered = true; });
  esp_sntp_setservername(0, server);
  esp_sntp_init();
#endif
}

int64_t takeAnswer() {
  if (!answered) return 0;
  answered = false;
  timeval now{};
  gettimeofday(&now, nullptr);
  return int64_t{now.tv_sec} * 1000 + now.tv_usec / 1000;
}

void set(int64_t unixMs) {
  const timeval now{static_cast<time_t>(unixMs / 1000), static_cast<suseconds_t>(unixMs % 1000 * 1000)};
  settimeofday(&now, nullptr);
}

void setZone(const char* zone) {
  setenv("TZ", zone, 1);
  tzset();
}

}  // namespace espalier::modules::time::system_clock
