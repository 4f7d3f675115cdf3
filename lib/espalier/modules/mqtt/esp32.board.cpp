#ifdef ESP_PLATFORM

#if !__has_include(<mqtt_client.h>)
#error "the mqtt module needs ESP-IDF's MQTT client; add espressif/mqtt to the project's idf_component.yml"
#endif

#include <esp_idf_version.h>
#include <esp_netif.h>
#include <espalier/clock.h>
#include <espalier/fields.h>
#include <espalier/text.h>
#include <freertos/FreeRTOS.h>
#include <freertos/task.h>
#include <mqtt_client.h>
#include <stdlib.h>
#include <string.h>

#if ESP_IDF_VERSION_MAJOR >= 5
#include <esp_mac.h>
#else
#include <esp_system.h>
#endif

#include <atomic>

#include "link.h"

// The SDK's client, for Arduino and ESP-IDF alike. Each of its functions may wait for the network, so a task of ours
// calls them, and `loop()` hands that task one message at a time.
namespace espalier::modules::mqtt::link {
namespace {

constexpr uint32_t kStackSize = 4096;
constexpr uint32_t kLongestOpeningMs = 60000;
/// The client is stopped long before it would try again. Stopping takes up to half of this.
constexpr int kRetryMs = 2000;

TaskHandle_t worker = nullptr;
/// From `open` until the worker has freed it.
std::atomic<esp_mqtt_client_handle_t> client{nullptr};
std::atomic<bool> connected{false};
std::atomic<bool> ended{false};
std::atomic<bool> refused{false};
std::atomic<bool> closing{false};

char willTopic[64];
char will[16];

char* reserved = nullptr;
/// While it is set, the message and the two facts below are the worker's.
std::atomic<char*> handed{nullptr};
Action handedAction;
size_t handedSize;

void onEvent(void*, esp_event_base_t, int32_t id, void* data) {
  const auto& event = *static_cast<esp_mqtt_event_t*>(data);
  if (id == MQTT_EVENT_DATA) {
    return deliver({{event.topic, static_cast<size_t>(event.topic_len)},
                    {event.data, static_cast<size_t>(event.data_len)},
                    static_cast<size_t>(event.current_data_offset),
                    static_cast<size_t>(event.total_data_len),
                    event.retain});
  }
  if (id == MQTT_EVENT_ERROR && event.error_handle->error_type == MQTT_ERROR_TYPE_CONNECTION_REFUSED) refused = true;
  if (id == MQTT_EVENT_CONNECTED) connected = true;
  if (id == MQTT_EVENT_DISCONNECTED) ended = true;
  xTaskNotifyGive(worker);
}

bool transmit(const char* topic) {
  if (handedAction == Action::Subscribe) return esp_mqtt_client_subscribe(client.load(), topic, 0) >= 0;
  if (kUsesCollections && handedAction == Action::Unsubscribe) return esp_mqtt_client_unsubscribe(client, topic) >= 0;
  const char* payload = handedSize ? topic + strlen(topic) + 1 : nullptr;
  const bool retain = handedAction == Action::Retain;
  return esp_mqtt_client_publish(client, topic, payload, static_cast<int>(handedSize), 0, retain) >= 0;
}

void awaitNews() { ulTaskNotifyTake(pdTRUE, pdMS_TO_TICKS(1000)); }

void runConnection() {
  if (esp_mqtt_client_start(client) != ESP_OK) return;
  // A client whose own task has not run yet cannot be stopped, so `closing` has to wait for the outcome.
  const uint32_t beganAt = nowMs();
  while (!connected && !ended && nowMs() - beganAt < kLongestOpeningMs) awaitNews();
  while (connected && !ended && !closing) {
    if (char* message = handed) {
      // The next connection sends everything anew.
      if (!transmit(message)) closing = true;
      free(message);
      handed = nullptr;
    } else {
      awaitNews();
    }
  }
  // The client takes its leave properly, after which the broker would drop the will.
  if (connected && !ended) esp_mqtt_client_publish(client, willTopic, will, 0, 0, true);
  ended = true;
  esp_mqtt_client_stop(client);
  // In versions from before October 2024, the client's task writes to it once more after it has reported its end.
  vTaskDelay(pdMS_TO_TICKS(100));
}

void work(void*) {
  for (;;) {
    ulTaskNotifyTake(pdTRUE, portMAX_DELAY);
    if (!client) continue;
    runConnection();
    esp_mqtt_client_destroy(client);
    client = nullptr;
  }
}

esp_mqtt_client_config_t configOf(const Login& login) {
  esp_mqtt_client_config_t config = {};
#if ESP_IDF_VERSION_MAJOR >= 5
  config.broker.address.hostname = login.host;
  config.broker.address.port = login.port;
  config.broker.address.transport = MQTT_TRANSPORT_OVER_TCP;
  config.credentials.client_id = login.clientId;
  config.credentials.username = login.username;
  config.credentials.authentication.password = login.password;
  config.session.last_will.topic = login.willTopic;
  config.session.last_will.msg = login.will;
  config.session.last_will.retain = true;
  config.session.keepalive = kKeepAliveSeconds;
  config.network.reconnect_timeout_ms = kRetryMs;
#else
  config.host = login.host;
  config.port = login.port;
  config.transport = MQTT_TRANSPORT_OVER_TCP;
  config.client_id = login.clientId;
  config.username = login.username;
  config.password = login.password;
  config.lwt_topic = login.willTopic;
  config.lwt_msg = login.will;
  config.lwt_retain = true;
  config.keepalive = kKeepAliveSeconds;
  config.reconnect_timeout_ms = kRetryMs;
#endif
  return config;
}

}  // namespace

uint64_t serialNumber() {
  uint8_t address[8] = {};  // chips with an 802.15.4 radio may write eight bytes
  esp_efuse_mac_get_default(address);
  uint64_t number = 0;
  for (size_t i = 0; i < 6; i++) number = number << 8 | address[i];
  return number;
}

void open(const Login& login) {
  connected = ended = refused = closing = false;
  free(handed.exchange(nullptr));
  // Without this, a socket crashes a firmware that has not started its network yet.
  esp_netif_init();
  if (!worker && xTaskCreate(work, "espalier-mqtt", kStackSize, nullptr, 1, &worker) != pdPASS) return;
  Text(login.willTopic).copyTo(willTopic, sizeof willTopic);
  Text(login.will).copyTo(will, sizeof will);
  const esp_mqtt_client_config_t config = configOf(login);
  const esp_mqtt_client_handle_t made = esp_mqtt_client_init(&config);
  if (!made) return;
  esp_mqtt_client_register_event(made, MQTT_EVENT_ANY, onEvent, nullptr);
  client = made;
  xTaskNotifyGive(worker);
}

void close() {
  closing = true;
  if (worker) xTaskNotifyGive(worker);
}

Status poll() {
  if (!client) return refused ? Status::Refused : Status::Closed;
  return connected && !ended && !closing ? Status::Open : Status::Busy;
}

bool isReady() { return poll() == Status::Open && !handed; }

char* reserve(size_t size) { return reserved = static_cast<char*>(malloc(size)); }

bool send(Action action, size_t payloadSize) {
  handedAction = action;
  handedSize = payloadSize;
  handed = reserved;
  xTaskNotifyGive(worker);
  return true;
}

}  // namespace espalier::modules::mqtt::link

#endif
