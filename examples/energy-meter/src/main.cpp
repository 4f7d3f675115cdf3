// An energy meter that passes for a Shelly. Try it with "npx --no espalier dev" in this folder.
#include <Arduino.h>
#include <espalier.h>

void setup() {
  // On a board, join your network here.
  espalier::begin();
}

void loop() { espalier::loop(); }
