import { defineModule, z } from "espalier/schema";

export default defineModule({
  title: "Console",
  config: z.object({
    serial: z.boolean().default(true),
    telnet: z.boolean().default(false),
    // In the order of espalier::LogLevel.
    logLevel: z.enum(["error", "warning", "info", "debug"]).default("info").meta({ id: "Threshold" }),
    syslog: z.object({ server: z.ipv4().optional(), port: z.int().min(1).max(65535).default(514) }).prefault({}),
  }),
});
