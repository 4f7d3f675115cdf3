import type { FieldMeta } from "./index.ts";
import type { Area, FieldType } from "./model.ts";
import type { Site } from "./problem.ts";

// What Home Assistant 2026.12 takes. It drops an entity, or its statistics, when these do not fit together.

const pressure = "mPa Pa hPa kPa bar cbar mbar atm mmHg inHg inH₂O psi";
const energy = "J kJ MJ GJ mWh Wh kWh MWh GWh TWh cal kcal Mcal Gcal thm";
const volume = "mL L m³ ft³ CCF MCF gal";
const wind = "mm/s m/s m/min km/h in/s ft/s mph kn Beaufort";
const rain = "mm/h mm/d in/h in/d";
const particles = "μg/m³";

/** The units of each class of numbers. A dash stands for none, and a star for any. */
export const numberClasses: Record<string, string> = {
  absolute_humidity: "mg/m³ g/m³",
  apparent_power: "mVA VA kVA",
  aqi: "-",
  area: "mm² cm² m² km² in² ft² yd² mi² ac ha",
  atmospheric_pressure: pressure,
  battery: "%",
  blood_glucose_concentration: "mg/dL mmol/L",
  carbon_dioxide: "ppm",
  carbon_monoxide: `ppm ppb mg/m³ ${particles}`,
  conductivity: "S/cm mS/cm μS/cm",
  current: "A mA μA",
  data_rate: "bit/s kbit/s Mbit/s Gbit/s B/s kB/s MB/s GB/s KiB/s MiB/s GiB/s",
  data_size: "bit kbit Mbit Gbit B kB MB GB TB KiB MiB GiB TiB",
  distance: "mm cm m km in ft yd mi nmi",
  duration: "μs ms s min h d",
  energy,
  energy_distance: "Wh/km kWh/100km km/kWh mi/kWh",
  energy_storage: energy,
  frequency: "mHz Hz kHz MHz GHz",
  gas: "L m³ ft³ CCF MCF",
  humidity: "%",
  illuminance: "lx",
  irradiance: "W/m² BTU/(h⋅ft²)",
  moisture: "%",
  monetary: "*",
  nitrogen_dioxide: `ppm ppb ${particles}`,
  nitrogen_monoxide: `ppb ${particles}`,
  nitrous_oxide: particles,
  ozone: `ppm ppb ${particles}`,
  ph: "-",
  pm1: particles,
  pm10: particles,
  pm25: particles,
  pm4: particles,
  power: "mW W kW MW GW TW",
  power_factor: "% -",
  precipitation: "mm cm in",
  precipitation_intensity: rain,
  pressure,
  radon: "Bq/m³ pCi/L",
  reactive_energy: "varh kvarh",
  reactive_power: "mvar var kvar",
  signal_strength: "dB dBm",
  sound_pressure: "dB dBA",
  speed: `${wind} ${rain}`,
  sulphur_dioxide: `ppb ${particles}`,
  temperature: "°C °F K",
  temperature_delta: "°C °F K",
  volatile_organic_compounds: `mg/m³ ${particles}`,
  volatile_organic_compounds_parts: "ppm ppb",
  voltage: "μV mV V kV MV",
  volume,
  volume_flow_rate: "mL/s L/s L/min L/h m³/s m³/min m³/h ft³/min gal/min gal/h gal/d",
  volume_storage: volume,
  water: "L m³ ft³ CCF MCF gal",
  weight: "μg mg g kg oz lb st",
  wind_speed: wind,
};

const booleanClasses = `battery battery_charging carbon_monoxide cold connectivity door garage_door gas glass_break heat
  light lock moisture motion moving occupancy opening plug power presence problem running safety smoke sound tamper update
  vibration window`.split(/\s+/);

export function stateClassesOf(deviceClass: string): string[] {
  if (deviceClass === "monetary") return ["total"];
  const totals = ["total", "total_increasing"];
  if (["energy", "reactive_energy", "gas", "volume", "water"].includes(deviceClass)) return totals;
  const addsUp = ["area", "data_size", "distance", "duration", "precipitation", "weight"].includes(deviceClass);
  return ["measurement", ...(addsUp ? totals : [])];
}

export function checkDeviceClass(meta: FieldMeta, { kind }: FieldType, area: Area, site: Site): void {
  const { deviceClass, stateClass, unit } = meta;
  if (stateClass && (kind !== "number" || area !== "state"))
    site.refuse("has a stateClass, but is no number in state", "remove stateClass");
  if (deviceClass === undefined) return;
  const isReading = kind === "boolean" && area === "state";
  if (!isReading && (kind !== "number" || area === "call"))
    site.refuse("has a deviceClass, but is neither a number nor a boolean in state", "remove deviceClass");
  const known = isReading ? booleanClasses : Object.keys(numberClasses);
  if (!known.includes(deviceClass))
    site.refuse(`has the unknown deviceClass "${deviceClass}"`, `use one of ${known.join(", ")}`);
  if (isReading) return;
  const units = numberClasses[deviceClass]?.split(" ") ?? [];
  // It reads a keyboard's micro sign as the Greek letter, except before A.
  if (unit === "\u00b5A") site.refuse("has a unit with the micro sign", 'write "μA" with the Greek letter, U+03BC');
  if (!units.includes("*") && (unit === "-" || !units.includes(unit?.replace("\u00b5", "μ") || "-"))) {
    const choices = units.map((one) => (one === "-" ? "no unit" : one)).join(", ");
    site.refuse(
      `has ${unit ? `the unit "${unit}"` : "no unit"}, which does not go with ${deviceClass}`,
      `use ${choices}`,
    );
  }
  const stateClasses = stateClassesOf(deviceClass);
  if (stateClass && !stateClasses.includes(stateClass))
    site.refuse(`has a stateClass that does not go with ${deviceClass}`, `use ${stateClasses.join(" or ")}`);
}
