import type { Build } from "esp-web-tools/dist/const.js";

export interface Chip {
  family: Build["chipFamily"];
  bootloaderOffset: number;
  /** The code of each flash frequency in an image's header. */
  frequencies: Readonly<Record<string, number>>;
}

const USUAL = { "80m": 15, "40m": 0, "26m": 1, "20m": 2 };

/** The chips that ESP Web Tools knows, by a board's `build.mcu`. The figures are those of esptool 5.7. */
export const CHIPS: ReadonlyMap<string, Chip> = new Map<string, Chip>([
  ["esp8266", { family: "ESP8266", bootloaderOffset: 0, frequencies: USUAL }],
  ["esp32", { family: "ESP32", bootloaderOffset: 0x1000, frequencies: USUAL }],
  ["esp32s2", { family: "ESP32-S2", bootloaderOffset: 0x1000, frequencies: USUAL }],
  ["esp32s3", { family: "ESP32-S3", bootloaderOffset: 0, frequencies: USUAL }],
  ["esp32c2", { family: "ESP32-C2", bootloaderOffset: 0, frequencies: { "60m": 15, "30m": 0, "20m": 1, "15m": 2 } }],
  ["esp32c3", { family: "ESP32-C3", bootloaderOffset: 0, frequencies: USUAL }],
  ["esp32c5", { family: "ESP32-C5", bootloaderOffset: 0x2000, frequencies: { "80m": 15, "40m": 0, "20m": 2 } }],
  ["esp32c6", { family: "ESP32-C6", bootloaderOffset: 0, frequencies: { "80m": 0, "40m": 0, "20m": 2 } }],
  ["esp32c61", { family: "ESP32-C61", bootloaderOffset: 0, frequencies: { "80m": 15, "40m": 0, "20m": 2 } }],
  ["esp32h2", { family: "ESP32-H2", bootloaderOffset: 0, frequencies: { "48m": 15, "24m": 0, "16m": 1, "12m": 2 } }],
  ["esp32p4", { family: "ESP32-P4", bootloaderOffset: 0x2000, frequencies: USUAL }],
]);
