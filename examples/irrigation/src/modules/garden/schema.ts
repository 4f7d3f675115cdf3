import { collection, defineModule, gpio, log, ref, timeOfDay, timestamp, utf8, weekdays, z } from "espalier/schema";

const name = utf8(24);
const minutes = z.int().min(1).max(240).default(10);
const litres = z
  .number()
  .meta({ unit: "L", step: 0.1, persist: 60, deviceClass: "water", stateClass: "total_increasing" });
const showIf = { sensor: ["opens", "closes"] };

const zone = z.object({
  name: name.default("Zone"),
  pin: gpio({ output: true }).optional().meta({ title: "Valve pin" }),
  flow: z.number().min(0).max(200).default(10).meta({ unit: "L/min", description: "Water is counted by this." }),
});
const zones = collection({
  max: 16,
  label: "name",
  config: zone.meta({ title: "Zone" }),
  state: z.object({
    running: z.boolean(),
    left: z.int().min(0).max(480).optional().meta({ title: "Time left", unit: "min" }),
    litres: litres.meta({ title: "Water used" }),
    lastRun: timestamp().meta({ persist: 60 }),
  }),
  commands: { run: z.object({ minutes }), stop: z.object({}) },
});

const step = z.object({ zone: ref("zones"), minutes }).meta({ id: "Step", title: "Step" });
const program = z.object({
  name: name.default("Program"),
  start: timeOfDay().default("06:00"),
  days: weekdays().default([]),
  enabled: z.boolean().default(true),
  steps: z.array(step).max(8).default([]),
});
const programs = collection({
  max: 40,
  label: "name",
  config: program.meta({ title: "Program" }),
  state: z.object({ running: z.boolean(), waiting: z.boolean() }),
  commands: { run: z.object({}), stop: z.object({}) },
});

const contact = z.enum(["none", "opens", "closes"]).default("none");
const hours = z.int().min(0).max(168).default(24);
const rain = z.object({
  sensor: contact.meta({ labels: { opens: "Opens when wet", closes: "Closes when wet" } }),
  pin: gpio().optional().meta({ description: "Wire the contact from here to ground.", showIf }),
  delay: hours.meta({ title: "Wait after rain", unit: "h", showIf }),
});

const outcome = z.enum(["done", "stopped", "rain"]).meta({ id: "Outcome", labels: { rain: "Rained off" } });
const run = z.object({ zone: name, program: name, minutes: z.number(), litres: z.number(), outcome });

export default defineModule({
  title: "Garden",
  requires: ["time"],
  config: z.object({
    automatic: z.boolean().default(true).meta({ title: "Run programs" }),
    season: z.int().min(10).max(200).default(100).meta({ title: "Seasonal adjustment", unit: "%" }),
    activeLow: z.boolean().default(false).meta({ title: "Valves open on a low pin" }),
    rain: rain.prefault({}),
  }),
  state: z.object({
    status: z.enum(["ready", "watering", "off", "rain", "noTime"]).meta({ labels: { noTime: "Clock not set" } }),
    today: litres.meta({ title: "Water today", history: 30, historyInterval: 86_400 }),
    total: litres.meta({ title: "Water in all" }),
    day: z.int32().meta({ persist: 60, hidden: true }),
  }),
  commands: { stop: z.object({}).meta({ title: "Stop all" }) },
  collections: { zones, programs },
  logs: { runs: log({ keep: 500, entry: run }) },
});
