#ifdef ARDUINO
#include <Arduino.h>
#else
#include <driver/uart.h>
#include <sdkconfig.h>
#endif

#include "wires.h"

namespace espalier::modules::console::wires {

#ifdef ARDUINO

// The firmware chooses the speed, with Serial.begin().
bool openSerial() { return true; }

size_t readSerial(char* buffer, size_t capacity) {
  size_t size = 0;
  for (int byte = 0; size < capacity && (byte = Serial.read()) >= 0;) buffer[size++] = static_cast<char>(byte);
  return size;
}

size_t writeSerial(std::string_view bytes) {
  const int room = Serial.availableForWrite();
  if (room <= 0) return 0;
  const size_t size = bytes.size() < static_cast<size_t>(room) ? bytes.size() : static_cast<size_t>(room);
  return Serial.write(reinterpret_cast<const uint8_t*>(bytes.data()), size);
}

#else

namespace {
constexpr auto kUart = static_cast<uart_port_t>(CONFIG_ESP_CONSOLE_UART_NUM);
constexpr int kReceiveBytes = 256;
}  // namespace

bool openSerial() {
#ifdef CONFIG_ESP_CONSOLE_UART
  return uart_is_driver_installed(kUart) || uart_driver_install(kUart, kReceiveBytes, 0, 0, nullptr, 0) == ESP_OK;
#else
  return false;
#endif
}

size_t readSerial(char* buffer, size_t capacity) {
  const int size = uart_read_bytes(kUart, buffer, capacity, 0);
  return size > 0 ? static_cast<size_t>(size) : 0;
}

size_t writeSerial(std::string_view bytes) {
  const int size = uart_tx_chars(kUart, bytes.data(), bytes.size());
  return size > 0 ? static_cast<size_t>(size) : 0;
}

#endif

}  // namespace espalier::modules::console::wires
