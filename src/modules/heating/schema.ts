import { defineModule, z } from "espalier/schema";

const circuit = z
  .object({
    enabled: z.boolean().default(true),
    target: z.number().min(5).max(30).default(20).meta({ title: "Room target", unit: "°C", step: 0.5 }),
    minFlow: z.int().min(15).max(90).default(25).meta({ title: "Lowest flow", unit: "°C" }),
    maxFlow: z.int().min(15).max(90).default(60).meta({ title: "Highest flow", unit: "°C" }),
  })
  .meta({ id: "Circuit" });

const readings = z.object({ flow: z.number().meta({ unit: "°C", step: 0.1 }) });

export default defineModule({
  config: z.object({
    hc1: circuit.prefault({}).meta({ title: "Radiators" }),
    hc2: circuit.prefault({ maxFlow: 40 }).meta({ title: "Floor" }),
  }),
  state: z.object({ hc1: readings, hc2: readings }),
});
