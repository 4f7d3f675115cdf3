#include <stdio.h>

void setLampPin(bool on) { puts(on ? "The lamp is on" : "The lamp is off"); }
