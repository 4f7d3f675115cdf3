#pragma once

// Chooses the server. ESP-IDF always has esp_http_server, and Arduino has it when the build defines ESPALIER_HTTPD.
#if defined(ESP_PLATFORM) && !defined(ARDUINO) && !defined(ESPALIER_HTTPD)
#define ESPALIER_HTTPD 1
#endif

// The simulator gets a board's defines, and has a server of its own.
#ifdef ESPALIER_SIM
#undef ESPALIER_HTTPD
#endif

#if defined(ESPALIER_HTTPD) && !defined(ESP_PLATFORM)
#error "only an ESP32 has esp_http_server; remove -DESPALIER_HTTPD from this environment"
#endif

#if defined(ARDUINO) && !defined(ESPALIER_HTTPD)
#define ESPALIER_ASYNC_SERVER 1
#endif
