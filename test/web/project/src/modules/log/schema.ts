import { defineModule, z } from "espalier/schema";

export default defineModule({
  config: z.object({ level: z.int().min(0).max(1).default(0) }),
  commands: { add: z.object({ text: z.string().max(20) }) },
});
