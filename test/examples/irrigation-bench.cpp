// The irrigation example's main program in its test. It runs the garden's time fast, and notes each change of a pin.
#include <Arduino.h>
#include <espalier.h>
#include <espalier/lock.h>

#include <string>
#include <utility>

using namespace espalier;

// The test has the example's millis() read this. It wraps during the test.
uint32_t gardenMillis = UINT32_MAX - 200000;

static long secondsToRun = 0;
static std::string changes;

static void noteChanges() {
  static uint8_t before[40];
  static uint32_t changedAt[40];
  for (uint8_t pin = 0; pin < 40; pin++) {
    if (digitalRead(pin) == before[pin]) continue;
    before[pin] = !before[pin];
    changes += (before[pin] ? " +" : " -") + std::to_string(pin);
    if (!before[pin]) changes += ":" + std::to_string((gardenMillis - changedAt[pin]) / 1000) + "s";
    changedAt[pin] = gardenMillis;
  }
}

static long numberIn(Request& request) { return atol(std::string(request.body()).c_str()); }

void setup() {
  router().on(
      Method::Post, "/run", [](Request& request, Response&) { secondsToRun = numberIn(request); }, Access::Public);
  router().on(Method::Post, "/ground", [](Request& request, Response&) { digitalWrite(numberIn(request), LOW); });
  router().on(Method::Post, "/release", [](Request& request, Response&) { digitalWrite(numberIn(request), HIGH); });
  const auto tell = [](Request&, Response& response) {
    secondsToRun ? response.json().text("null") : response.json().quoted(std::exchange(changes, ""));
  };
  router().on(Method::Get, "/changes", tell, Access::Public);
  begin();
}

void loop() {
  const Lock lock;
  espalier::loop();
  noteChanges();
  for (; secondsToRun > 0; secondsToRun--) {
    gardenMillis += 1000;
    if (unixTimeMs()) setUnixTimeMs(unixTimeMs() + 1000);
    espalier::loop();
    noteChanges();
  }
}
