import { collection, defineModule, log, ref, timestamp, utf8, weekdays, z } from "espalier/schema";

export default defineModule({
  collections: {
    zones: collection({ max: 4, label: "name", config: z.object({ name: utf8(24).default("") }) }),
  },
  commands: {
    water: z.object({ zone: ref("zones"), times: z.int().min(1).max(500).default(1) }),
    note: z.object({ text: utf8(120) }),
    setClock: z.object({ now: z.int() }),
  },
  logs: {
    runs: log({
      keep: 200,
      description: "Each time that a valve has closed.",
      entry: z.object({
        zone: ref("zones"),
        litres: z.number().meta({ title: "Water", unit: "L", step: 0.1 }),
        cause: z.enum(["program", "hand"]).meta({ labels: { hand: "By hand" } }),
        raw: z.int().meta({ hidden: true }),
      }),
    }),
    notes: log({ keep: 20, access: "admin", entry: z.object({ text: utf8(120), due: timestamp(), days: weekdays() }) }),
  },
});
