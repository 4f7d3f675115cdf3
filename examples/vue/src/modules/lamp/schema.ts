import { defineModule, z } from "espalier/schema";

export default defineModule({
  config: z.object({ brightness: z.int().min(0).max(100).default(60).meta({ unit: "%" }) }),
  state: z.object({ on: z.boolean() }),
  commands: { toggle: z.object({}) },
});
