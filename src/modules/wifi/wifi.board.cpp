#include <espalier/modules/wifi.h>

#ifdef ESP8266
#include <ESP8266WiFi.h>
#else
#include <WiFi.h>
#endif

using namespace espalier::modules::wifi;

class Wifi final : public Module {
  Result setup() override {
    WiFi.persistent(false);
    if (config.ssid.empty()) {
      openAccessPoint();
    } else {
      WiFi.mode(WIFI_STA);
      WiFi.begin(config.ssid.c_str(), config.password.c_str());
    }
    return Result::ok();
  }

  void loop() override {
    if (joined_) return;
    if (WiFi.status() == WL_CONNECTED) {
      joined_ = true;
      WiFi.mode(WIFI_STA);
      Serial.printf("Open http://%s/\n", WiFi.localIP().toString().c_str());
    } else if (!offering_ && millis() > 30000) {
      openAccessPoint();
    }
  }

  void openAccessPoint() {
    offering_ = true;
    WiFi.softAP("Espalier");
    Serial.printf("Join the network \"Espalier\" and open http://%s/\n", WiFi.softAPIP().toString().c_str());
  }

  bool joined_ = false;
  bool offering_ = false;
};

static Wifi wifi;
