import { defineModule, utf8, z } from "espalier/schema";

export default defineModule({
  title: "Wi-Fi",
  description: 'Until it has joined a network, the device offers the open network "Espalier".',
  config: z
    .object({
      ssid: utf8(32).default("").meta({ title: "Network name" }),
      password: utf8(64).default("").meta({ secret: true }),
    })
    .meta({ needsRestart: true }),
});
