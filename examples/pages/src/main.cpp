// A greenhouse whose whole interface is written here. Try "npx --no espalier dev" in this folder.
#include <Arduino.h>
#include <espalier.h>
#include <espalier/pages.h>

namespace pages = espalier::pages;

static const char kBeds[] PROGMEM = R"(
<section class="card">
  <h2 data-placeholder="crop"></h2>
  <div class="row">
    <label for="level">Soil moisture</label>
    <meter id="level" max="100" data-placeholder="moisture"></meter>
    <b><span data-placeholder="moisture"></span> %</b>
  </div>
  <label class="row">
    <span>Water automatically</span>
    <input type="checkbox" role="switch" data-placeholder="automatic">
  </label>
  <div class="actions">
    <button data-action="plant">Change crop…</button>
    <button data-action="stop">Stop</button>
    <button data-action="short" class="primary">Water</button>
  </div>
</section>
<section class="card">
  <h2>Diary</h2>
  <p class="muted">Each watering since this page was opened.</p>
  <ul id="diary"></ul>
</section>)";

static const char kPlant[] PROGMEM = R"(
<label>Crop <input name="crop" maxlength="24" required data-placeholder="crop"></label>)";

// A model of the soil stands in for a sensor and a pump.
static double moisture = 46;
static int pumpSeconds = 0;

static void runPump(int seconds) {
  pumpSeconds = seconds;
  pages::enable(F("stop"), seconds > 0);
  if (seconds == 0) return;
  if (moisture > 90) {
    pages::showError(F("The soil is wet enough."));
    return runPump(0);
  }
  pages::showStatus(F("Watering"), seconds);
  pages::call(F("addToDiary"), {pages::get(F("crop")), seconds});
}

static void plant(const pages::Form& form) {
  pages::set(F("crop"), form.value(F("crop")));
  pages::showStatus(F("Planted"));
}

void setup() {
  Serial.begin(115200);
  // On a board, join your network here.

  pages::include(F("/greenhouse.css"));
  pages::include(F("/greenhouse.js"));
  pages::addPage(F("beds"), F("Beds"), kBeds);
  pages::addMenu(F("pump"), F("Pump"));
  pages::addItem(F("short"), F("Run for 5 s"), runPump, 5, F("pump"));
  pages::addItem(F("long"), F("Run for 30 s"), runPump, 30, F("pump"));
  pages::addItem(F("stop"), F("Stop"), runPump, 0, F("pump"));
  pages::addPage(F("help"), F("Help"), pages::file(F("/help.html")));
  pages::addLink(F("info"), F("Raw status"), F("/api/info"));
  pages::addPopup(F("plant"), F("Change crop"), kPlant, plant);
  pages::onLoad([](const char* page) { Serial.printf("Someone is looking at %s\n", page); });

  pages::set(F("crop"), F("Tomatoes"));
  pages::set(F("automatic"), true);
  pages::disable(F("stop"));
  pages::show(F("beds"));
  espalier::begin();
}

void loop() {
  espalier::loop();
  pages::set(F("moisture"), moisture, 1);

  static unsigned long lastStep = 0;
  if (millis() - lastStep < 1000) return;
  lastStep = millis();
  moisture = constrain(moisture + (pumpSeconds ? 2 : -0.1), 0, 100);
  if (pumpSeconds && --pumpSeconds == 0) runPump(0);
  if (!pumpSeconds && moisture < 30 && pages::get(F("automatic")) == "true") runPump(10);
}
