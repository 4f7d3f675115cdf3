#include <Arduino.h>
#include <espalier.h>

void setup() {
  // On a board, join your network here.
  espalier::begin();
}

void loop() { espalier::loop(); }
