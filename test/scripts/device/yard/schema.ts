import { collection, color, command, defineModule, ref, z } from "espalier/schema";

/** Collections with and without a label, with secrets, and with references between them. */
export default defineModule({
  config: z.object({
    main: ref("zones").optional(),
    lamp: z.int().min(0).max(100).default(0).meta({ persist: false }),
  }),
  collections: {
    programs: collection({
      max: 4,
      config: z.object({
        hour: z.int().min(0).max(23),
        shade: color().default("#00ff00"),
        steps: z
          .array(z.object({ zone: ref("zones"), minutes: z.int().min(1).max(60).default(10) }))
          .max(3)
          .default([]),
      }),
    }),
    zones: collection({
      max: 4,
      label: "name",
      config: z.object({
        name: z.string().max(12).default("Zone"),
        valve: z.object({ pin: z.int().min(0).max(39).optional() }).prefault({}),
        offset: z.number().nullable().default(0).meta({ perDevice: true }),
        boost: z.boolean().default(false).meta({ persist: false }),
      }),
      state: z.object({ runs: z.int().meta({ history: 5, historyInterval: 1 }) }),
      commands: {
        run: command({ args: z.object({ times: z.int().min(1).max(9) }), result: z.object({ runs: z.int() }) }),
      },
    }),
    shares: collection({
      max: 3,
      label: "host",
      config: z.object({
        host: z.string().min(1).max(20),
        user: z.string().max(20).default("").meta({ access: "admin" }),
        password: z.string().max(20).default("").meta({ secret: true }),
      }),
    }),
  },
});
