#include <driver/gpio.h>

void setLampPin(bool on) {
  gpio_set_direction(GPIO_NUM_2, GPIO_MODE_OUTPUT);
  gpio_set_level(GPIO_NUM_2, on);
}
