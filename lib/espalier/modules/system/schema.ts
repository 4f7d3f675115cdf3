import { command, defineModule, z } from "espalier/schema";

export default defineModule({
  title: "System",
  config: z.object({
    name: z
      .string()
      .max(32)
      .default("")
      .meta({ title: "Device name", description: "Left empty, it is the firmware's name.", perDevice: true }),
    origins: z
      .array(
        z
          .string()
          .max(64)
          .regex(
            /^https?:\/\/([a-z0-9.-]+|\[::1\])(:[0-9]{1,5})?$/,
            "an origin in lower case, such as http://localhost:5173",
          ),
      )
      .max(4)
      .default([])
      .meta({
        title: "Allowed origins",
        description: "Web pages from these addresses may use the device.",
        access: "admin",
      }),
  }),
  commands: {
    restart: command({ title: "Restart", confirm: true }),
    factoryReset: command({
      title: "Factory reset",
      description: "Erases all settings, accounts and recorded data, and restarts.",
      confirm: true,
    }),
  },
});
