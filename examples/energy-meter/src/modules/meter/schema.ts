import { defineModule, z } from "espalier/schema";

export default defineModule({
  title: "Meter",
  requires: ["shelly"],
  config: z.object({
    solar: z.int().min(0).max(5000).default(800).meta({ title: "Solar power on L1", unit: "W" }),
    connected: z.boolean().default(true).meta({ title: "Sensor connected" }),
  }),
  state: z.object({
    power: z.number().meta({ unit: "W", history: 120, historyInterval: 1 }),
    energy: z.number().meta({ title: "Drawn", unit: "Wh" }),
    returnedEnergy: z.number().meta({ title: "Fed in", unit: "Wh" }),
  }),
});
