#include "hardware.h"

#ifdef ARDUINO
#include <Arduino.h>
#else
#include <driver/gpio.h>
#include <sdkconfig.h>
#endif

#ifdef ESP8266
#include <bearssl/bearssl_hmac.h>
#else
#include <esp_random.h>
#include <mbedtls/md.h>
#include <mbedtls/version.h>
#if MBEDTLS_VERSION_MAJOR >= 4
#include <psa/crypto.h>
#endif
#endif

namespace espalier::modules::auth::hardware {
namespace {

#if defined(CONFIG_IDF_TARGET_ESP32C2) || defined(CONFIG_IDF_TARGET_ESP32C3) || defined(CONFIG_IDF_TARGET_ESP32C6) || \
    defined(CONFIG_IDF_TARGET_ESP32C61) || defined(CONFIG_IDF_TARGET_ESP32H2)
constexpr uint8_t kBootPin = 9;
#elif defined(ESP8266) || defined(CONFIG_IDF_TARGET_ESP32) || defined(CONFIG_IDF_TARGET_ESP32S2) || \
    defined(CONFIG_IDF_TARGET_ESP32S3)
constexpr uint8_t kBootPin = 0;
#elif defined(CONFIG_IDF_TARGET_ESP32C5)
constexpr uint8_t kBootPin = 28;
#elif defined(CONFIG_IDF_TARGET_ESP32P4)
constexpr uint8_t kBootPin = 35;
#elif defined(BOOT_PIN) || defined(ARDUINO)
const uint8_t kBootPin = BOOT_PIN;
#else
#error "the auth module does not know this chip's BOOT button; define BOOT_PIN as its number"
#endif

const uint8_t* bytesOf(std::string_view text) { return reinterpret_cast<const uint8_t*>(text.data()); }

}  // namespace

#ifdef ESP8266

void fillRandom(uint8_t* bytes, size_t size) { ESP.random(bytes, size); }

bool sha256(std::string_view bytes, uint8_t* digest) {
  br_sha256_context context;
  br_sha256_init(&context);
  br_sha256_update(&context, bytesOf(bytes), bytes.size());
  br_sha256_out(&context, digest);
  return true;
}

bool hmacChain(std::string_view key, std::string_view first, size_t count, uint8_t* digests) {
  br_hmac_key_context prepared;
  br_hmac_key_init(&prepared, &br_sha256_vtable, bytesOf(key), key.size());
  for (size_t i = 0; i < count; i++, digests += kDigestSize) {
    br_hmac_context context;
    br_hmac_init(&context, &prepared, 0);
    br_hmac_update(&context, i ? digests - kDigestSize : bytesOf(first), i ? kDigestSize : first.size());
    br_hmac_out(&context, digests);
  }
  return true;
}

#else

void fillRandom(uint8_t* bytes, size_t size) { esp_fill_random(bytes, size); }

bool sha256(std::string_view bytes, uint8_t* digest) {
  return mbedtls_md(mbedtls_md_info_from_type(MBEDTLS_MD_SHA256), bytesOf(bytes), bytes.size(), digest) == 0;
}

#if MBEDTLS_VERSION_MAJOR >= 4

// From this version on, HMAC is in the PSA interface alone.
bool hmacChain(std::string_view key, std::string_view first, size_t count, uint8_t* digests) {
  constexpr psa_algorithm_t kHmac = PSA_ALG_HMAC(PSA_ALG_SHA_256);
  psa_key_attributes_t attributes = psa_key_attributes_init();
  psa_set_key_type(&attributes, PSA_KEY_TYPE_HMAC);
  psa_set_key_usage_flags(&attributes, PSA_KEY_USAGE_SIGN_MESSAGE);
  psa_set_key_algorithm(&attributes, kHmac);
  // PSA takes no empty key. HMAC pads a key with zeros, so one zero is the same.
  if (key.empty()) key = {"", 1};
  mbedtls_svc_key_id_t id = MBEDTLS_SVC_KEY_ID_INIT;
  bool fine =
      psa_crypto_init() == PSA_SUCCESS && psa_import_key(&attributes, bytesOf(key), key.size(), &id) == PSA_SUCCESS;
  for (size_t i = 0, size = 0; fine && i < count; i++, digests += kDigestSize) {
    const uint8_t* message = i ? digests - kDigestSize : bytesOf(first);
    fine =
        psa_mac_compute(id, kHmac, message, i ? kDigestSize : first.size(), digests, kDigestSize, &size) == PSA_SUCCESS;
  }
  psa_destroy_key(id);
  return fine;
}

#else

bool hmacChain(std::string_view key, std::string_view first, size_t count, uint8_t* digests) {
  mbedtls_md_context_t context;
  mbedtls_md_init(&context);
  bool fine = mbedtls_md_setup(&context, mbedtls_md_info_from_type(MBEDTLS_MD_SHA256), 1) == 0 &&
              mbedtls_md_hmac_starts(&context, bytesOf(key), key.size()) == 0;
  for (size_t i = 0; fine && i < count; i++, digests += kDigestSize) {
    const uint8_t* message = i ? digests - kDigestSize : bytesOf(first);
    fine = mbedtls_md_hmac_update(&context, message, i ? kDigestSize : first.size()) == 0 &&
           mbedtls_md_hmac_finish(&context, digests) == 0 && mbedtls_md_hmac_reset(&context) == 0;
  }
  mbedtls_md_free(&context);
  return fine;
}

#endif
#endif

#ifdef ARDUINO

void prepareButton() { pinMode(kBootPin, INPUT_PULLUP); }
bool buttonIsDown() { return digitalRead(kBootPin) == LOW; }

#else

void prepareButton() {
  gpio_config_t settings{};
  settings.pin_bit_mask = uint64_t{1} << kBootPin;
  settings.mode = GPIO_MODE_INPUT;
  settings.pull_up_en = GPIO_PULLUP_ENABLE;
  gpio_config(&settings);
}

bool buttonIsDown() { return gpio_get_level(static_cast<gpio_num_t>(kBootPin)) == 0; }

#endif

}  // namespace espalier::modules::auth::hardware
