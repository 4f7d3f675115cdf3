// An irrigation controller. Try it with "npx --no espalier dev" in this folder.
#include <Arduino.h>
#include <espalier.h>

void setup() {
  Serial.begin(115200);
  espalier::begin();
}

void loop() { espalier::loop(); }
