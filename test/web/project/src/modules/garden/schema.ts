import { color, command, defineModule, utf8, z } from "espalier/schema";

const bed = z
  .object({
    enabled: z.boolean().default(true),
    least: z.int().min(0).max(100).default(30).meta({ title: "Water below", unit: "%" }),
    most: z.int().min(0).max(100).default(60).meta({ title: "Stop at", unit: "%" }),
  })
  .meta({ id: "Bed" });

const network = z.object({
  ssid: utf8(32).min(1).meta({ title: "Name" }),
  password: utf8(64).default("").meta({ secret: true }),
  rank: z.int().min(0).max(9).default(0).meta({ hidden: true }),
});

const server = z.object({
  host: utf8(20).min(1),
  user: z.string().max(8).default(""),
  password: utf8(16).default("").meta({ secret: true }),
});

/** Every type and all metadata. */
export default defineModule({
  description: "Waters the beds when they are dry.",
  config: z.object({
    label: z.string().max(12).default("Back yard").meta({ perDevice: true, formerly: "name" }),
    pressure: z.number().min(0.5).max(4).default(2).meta({ unit: "bar", step: 0.1, description: "At the pump." }),
    offset: z.number().gt(-10).lt(10).default(0),
    pulse: z.int().min(0).max(100).multipleOf(5).default(20).meta({ unit: "s" }),
    mode: z
      .enum(["off", "eco", "full"])
      .default("eco")
      .meta({ labels: { eco: "Save water" } }),
    baud: z.literal([9600, 115200]).default(9600).meta({ needsRestart: true, unit: "Bd" }),
    lamp: color().default("#ff8800"),
    gateway: z.ipv4().default("192.168.1.1"),
    server: z.hostname().optional(),
    start: z.iso.time({ precision: -1 }).default("06:30"),
    season: z.iso.date().optional().meta({ title: "Season starts" }),
    limit: z.number().min(0).max(500).nullable().default(100).meta({ unit: "l" }),
    frost: z.boolean().nullable().default(null).meta({ title: "Frost guard" }),
    notes: z.string().max(300).default(""),
    token: z.string().max(32).default("").meta({ secret: true, access: "admin" }),
    calibration: z.number().default(1).meta({ hidden: true }),
    bed1: bed.prefault({}).meta({ title: "Tomatoes" }),
    proxy: z
      .object({ host: z.string().min(1).max(20), port: z.int().min(1).max(65535).default(8080) })
      .optional()
      .meta({ needsRestart: true }),
    hours: z.array(z.int().min(0).max(23)).min(1).max(3).default([6]).meta({ unit: "h" }),
    networks: z
      .array(network.meta({ title: "Network" }))
      .max(2)
      .default([]),
    servers: z.array(server).max(3).default([]),
  }),
  state: z.object({
    flow: z.number().meta({ unit: "l/min", step: 0.1, history: 60, historyInterval: 1 }),
    pump: z.boolean(),
    phase: z.enum(["idle", "watering"]),
    tank: z.int().min(0).max(100).nullable().meta({ unit: "%", description: "Unknown until it is measured." }),
    glow: color().default("#22aa66"),
    raw: z.int().meta({ hidden: true }),
    bed1: z.object({ moisture: z.number().meta({ unit: "%" }) }),
    valves: z.array(z.object({ name: z.string().max(8), open: z.boolean() })).max(2),
  }),
  commands: {
    water: z.object({ minutes: z.int().min(1).max(60).meta({ unit: "min" }), gently: z.boolean().default(false) }),
    stop: z.object({}),
    measure: command({ result: z.object({ level: z.int().meta({ unit: "%" }) }) }),
    drain: command({ description: "Empties the tank.", confirm: true }),
    debug: command({ hidden: true }),
    bed1: { flush: z.object({}) },
  },
});
