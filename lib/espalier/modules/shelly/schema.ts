import { defineModule, z } from "espalier/schema";

export default defineModule({
  title: "Shelly",
  config: z.object({
    model: z
      .enum(["triphase", "monophase", "gen1"])
      .default("triphase")
      .meta({ needsRestart: true, labels: { triphase: "Pro 3EM", monophase: "Pro 3EM (monophase)", gen1: "3EM" } }),
    maxAge: z.int().min(1).max(3600).default(10).meta({ title: "Readings expire after", unit: "s" }),
  }),
  state: z.object({ power: z.number().nullable().meta({ unit: "W" }) }),
});
