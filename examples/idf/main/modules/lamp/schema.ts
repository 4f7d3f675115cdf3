import { defineModule, z } from "espalier/schema";

export default defineModule({
  config: z.object({ on: z.boolean().default(false).meta({ title: "Lamp on" }) }),
  state: z.object({ switches: z.int().min(0).max(1_000_000).meta({ title: "Times switched" }) }),
});
