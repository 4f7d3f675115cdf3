import { collection, command, defineModule, ref, timeOfDay, utf8, weekdays, z } from "espalier/schema";

const beds = collection({
  max: 4,
  label: "name",
  config: z
    .object({
      name: utf8(40).default("Bed"),
      area: z.int().min(1).max(99).meta({ unit: "m²" }),
      limit: z.int().min(0).max(500).nullable().default(100).meta({ unit: "l" }),
      key: utf8(16).default("").meta({ secret: true }),
      note: utf8(16).default("").meta({ access: "admin" }),
    })
    .meta({ title: "Bed" }),
  state: z.object({
    running: z.boolean(),
    flow: z.number().meta({ unit: "l/min", history: 20, historyInterval: 1 }),
    peak: z.number().meta({ unit: "l/min" }),
  }),
  commands: { run: z.object({ minutes: z.int().min(1).max(60) }), stop: command({ access: "viewer" }) },
});

const step = z.object({ bed: ref("beds"), minutes: z.int().min(1).max(240).default(10) }).meta({ title: "Step" });

const plans = collection({
  max: 40,
  label: "name",
  config: z.object({
    name: utf8(24).default(""),
    enabled: z.boolean().default(true),
    start: timeOfDay().default("06:00"),
    days: weekdays().default([]),
    first: ref("beds").optional(),
    steps: z.array(step).max(8).default([]),
  }),
});

const probes = collection({
  max: 4,
  label: "name",
  config: z.object({ name: z.string().max(12).default("") }),
  state: z.object({ moisture: z.int().meta({ unit: "%" }) }),
});

/** Items as cards with and without state, and as rows. */
export default defineModule({
  config: z.object({
    favourite: ref("beds").optional(),
    // To fill the storage with.
    ballast: z.array(utf8(250)).max(64).default([]).meta({ hidden: true }),
  }),
  state: z.object({ last: ref("beds").optional().meta({ title: "Last watered" }) }),
  commands: { flush: z.object({ bed: ref("beds") }) },
  collections: { beds, plans, probes },
});
