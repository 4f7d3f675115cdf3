#include <Arduino.h>
#include <espalier.h>

#ifdef ESPALIER_HTTPD
#include <espalier/psychic.h>

PsychicHttpServer server;

void setup() {
  espalier::begin(server);
  server.begin();
}
#else
void setup() { espalier::begin(); }
#endif

void loop() { espalier::loop(); }
