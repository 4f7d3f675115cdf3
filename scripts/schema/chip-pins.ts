type Range = readonly [first: number, last: number];

interface ChipPins {
  count: number;
  /** Numbers that the chip skips. */
  missing?: readonly Range[];
  /** The bus of the flash and the PSRAM, and the pin that powers them. */
  flash?: Range;
  inputOnly?: Range;
}

/**
 * By a board's `build.mcu`. For ESP32 chips the figures are those of ESP-IDF 5.5.3's components/soc: SOC_GPIO_PIN_COUNT,
 * SOC_GPIO_VALID_GPIO_MASK, SOC_GPIO_VALID_OUTPUT_GPIO_MASK, MSPI_IOMUX_PIN_NUM_* for four data lines, and
 * FUNC_VDD_SPI_GPIO*. For ESP8266 they are NUM_DIGITAL_PINS and isFlashInterfacePin of its Arduino core 3.1.2.
 */
const chips = new Map<string, ChipPins>([
  ["esp8266", { count: 17, flash: [6, 11] }],
  [
    "esp32",
    {
      count: 40,
      missing: [
        [24, 24],
        [28, 31],
      ],
      flash: [6, 11],
      inputOnly: [34, 39],
    },
  ],
  ["esp32s2", { count: 47, missing: [[22, 25]], flash: [26, 32], inputOnly: [46, 46] }],
  ["esp32s3", { count: 49, missing: [[22, 25]], flash: [26, 32] }],
  ["esp32c2", { count: 21, flash: [11, 17] }],
  ["esp32c3", { count: 22, flash: [11, 17] }],
  ["esp32c5", { count: 29, flash: [15, 22] }],
  ["esp32c6", { count: 31, flash: [24, 30] }],
  ["esp32c61", { count: 30, flash: [14, 21] }],
  ["esp32h2", { count: 28, flash: [15, 21] }],
  ["esp32p4", { count: 55 }],
]);

export const chipsWithPins = [...chips.keys()];

/** The pins that a program may use as inputs or as outputs. Undefined for a chip that is not known. */
export function pinsOf(chip: string, output: boolean): number[] | undefined {
  const facts = chips.get(chip);
  if (!facts) return undefined;
  const unusable = [...(facts.missing ?? []), facts.flash, output ? facts.inputOnly : undefined];
  const isUsable = (pin: number): boolean => !unusable.some((range) => range && pin >= range[0] && pin <= range[1]);
  return Array.from({ length: facts.count }, (_, pin) => pin).filter(isUsable);
}
