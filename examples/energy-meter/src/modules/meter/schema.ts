import { defineModule, z } from "espalier/schema";

const counter = (title: string) => z.number().meta({ title, unit: "Wh", step: 0.1, stateClass: "total_increasing" });

// A power cut loses at most five minutes. Eight values that never rest would wear the flash out if saved each minute.
const phase = (title: string) =>
  z
    .object({
      power: z.number().meta({ unit: "W", step: 1, history: 360, historyInterval: 10 }),
      energy: counter("Drawn"),
      returnedEnergy: counter("Fed in"),
    })
    .meta({ title, id: "Phase", persist: true });

export default defineModule({
  title: "Meter",
  requires: ["shelly", "time"],
  config: z.object({
    solar: z.int().min(0).max(5000).default(800).meta({ title: "Solar power on L1", unit: "W" }),
    connected: z.boolean().default(true).meta({ title: "Sensor connected" }),
  }),
  state: z.object({
    power: z.number().meta({ unit: "W", step: 1, history: 120, historyInterval: 1 }),
    energy: counter("Drawn"),
    returnedEnergy: counter("Fed in"),
    today: counter("Drawn today").meta({ persist: true, history: 30, historyInterval: 86_400 }),
    day: z.int().min(0).max(9_999_999).meta({ persist: true, hidden: true }),
    l1: phase("L1"),
    l2: phase("L2"),
    l3: phase("L3"),
  }),
});
