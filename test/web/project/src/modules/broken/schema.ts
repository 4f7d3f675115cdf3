import { defineModule, z } from "espalier/schema";

export default defineModule({
  title: "Rain gauge",
  config: z.object({ pin: z.int().min(0).max(39).default(4) }),
  state: z.object({ rain: z.number() }),
});
