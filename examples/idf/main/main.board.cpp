// The name keeps this file out of the simulator, which has no ESP-IDF.
#include <esp_event.h>
#include <esp_netif.h>
#include <esp_wifi.h>
#include <espalier.h>
#include <freertos/FreeRTOS.h>
#include <freertos/task.h>
#include <nvs_flash.h>
#include <string.h>

// Anyone nearby can join this network. The device is at http://192.168.4.1/.
static void openAccessPoint() {
  ESP_ERROR_CHECK(nvs_flash_init());
  ESP_ERROR_CHECK(esp_netif_init());
  ESP_ERROR_CHECK(esp_event_loop_create_default());
  esp_netif_create_default_wifi_ap();
  const wifi_init_config_t driver = WIFI_INIT_CONFIG_DEFAULT();
  ESP_ERROR_CHECK(esp_wifi_init(&driver));

  wifi_config_t network{};
  strcpy(reinterpret_cast<char*>(network.ap.ssid), "Lamp");
  network.ap.max_connection = 4;
  ESP_ERROR_CHECK(esp_wifi_set_mode(WIFI_MODE_AP));
  ESP_ERROR_CHECK(esp_wifi_set_config(WIFI_IF_AP, &network));
  ESP_ERROR_CHECK(esp_wifi_start());
}

extern "C" void app_main() {
  openAccessPoint();
  espalier::begin();
  for (;;) {
    espalier::loop();
    vTaskDelay(1);
  }
}
