import {
  collection,
  command,
  defineModule,
  flags,
  gpio,
  timeOfDay,
  timestamp,
  utf8,
  weekdays,
  z,
} from "espalier/schema";

/** Every kind of field, and `showIf`. */
export default defineModule({
  config: z.object({
    start: timeOfDay().default("06:00"),
    end: timeOfDay().optional(),
    days: weekdays().default(["mon"]),
    alerts: flags(["leak", "frost", "dry"])
      .max(2)
      .default([])
      .meta({ labels: { dry: "Pump runs dry" } }),
    frostBelow: z
      .number()
      .default(3)
      .meta({ unit: "°C", showIf: { alerts: "frost" } }),
    pause: timestamp().default(null).meta({ title: "Pause until" }),
    pump: gpio({ output: true })
      .min(25)
      .default(25)
      .meta({ labels: { 26: "Terminal A" } }),
    rain: z
      .object({
        kind: z.enum(["none", "switch", "gauge"]).default("none").meta({ title: "Sensor" }),
        pin: gpio()
          .min(25)
          .default(27)
          .meta({ showIf: { kind: ["switch", "gauge"] } }),
        limited: z
          .boolean()
          .default(true)
          .meta({ showIf: { kind: "gauge" } }),
        limit: z
          .int()
          .min(1)
          .max(99)
          .default(5)
          .meta({ unit: "mm", showIf: { limited: true } }),
      })
      .prefault({}),
  }),
  state: z.object({
    paused: z.boolean(),
    until: timestamp().meta({ showIf: { paused: true } }),
    next: timeOfDay(),
    due: weekdays(),
  }),
  commands: {
    trial: command({
      args: z.object({
        pin: gpio().min(25),
        later: z.boolean().default(false),
        at: timeOfDay()
          .default("12:00")
          .meta({ showIf: { later: true } }),
        on: weekdays(),
      }),
      result: z.object({ pin: gpio(), at: timeOfDay(), on: weekdays() }),
    }),
  },
  collections: {
    lamps: collection({
      max: 3,
      label: "name",
      config: z.object({
        name: utf8(12).default("Lamp"),
        pin: gpio({ output: true }).min(25),
        days: weekdays().default([]),
      }),
    }),
  },
});
