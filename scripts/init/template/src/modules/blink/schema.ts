import { defineModule, z } from "espalier/schema";

export default defineModule({
  config: z.object({
    enabled: z.boolean().default(true),
    interval: z.int().min(100).max(10000).default(1000).meta({ unit: "ms" }),
  }),
  state: z.object({ on: z.boolean() }),
});
