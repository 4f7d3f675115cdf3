#include "device.h"

#include "firmware.h"
#include "sync/locks.h"

namespace espalier {
namespace {

constexpr uint32_t kRestartDelayMs = 500;

enum class Phase : uint8_t { Off, Running, RestartAsked, Restarting };

Phase phase = Phase::Off;
uint32_t restartAskedAt = 0;
int64_t startedAtMs = 0;  // since 1970; 0 while the time is not known
const char* theHostName = nullptr;

}  // namespace

void core::start() {
  const Lock lock;
  if (phase == Phase::Off) phase = Phase::Running;
  if (firmware.service) firmware.service->start();
}

void restart() {
  const Lock lock;
  if (phase >= Phase::RestartAsked) return;
  phase = Phase::RestartAsked;
  restartAskedAt = nowMs();
}

Result saveNow() {
  const Lock lock;
  if (phase == Phase::Off || !core::firmware.service || core::firmware.service->saveNow()) return Result::ok();
  return {507, ESPALIER_TEXT("the flash is full or failing, so not everything was saved")};
}

void loop() {
  const Lock lock;
  if (phase == Phase::Off || phase == Phase::Restarting) return;
  if (const auto deferred = core::demand.deferred.load()) deferred();
  if (core::firmware.service) core::firmware.service->loop();
  if (phase == Phase::RestartAsked && nowMs() - restartAskedAt >= kRestartDelayMs) {
    phase = Phase::Restarting;
    if (core::firmware.service) core::firmware.service->saveNow();
    port::restart();
  }
}

void setUnixTimeMs(int64_t now) {
  const core::DataLock lock;
  startedAtMs = now - static_cast<int64_t>(port::uptimeMs());
}

int64_t unixTimeMs() {
  const core::DataLock lock;
  return startedAtMs ? startedAtMs + static_cast<int64_t>(port::uptimeMs()) : 0;
}

void setHostName(const char* name) { theHostName = name; }
const char* hostName() { return theHostName ? theHostName : ""; }

}  // namespace espalier
