import { command, defineModule, utf8, z } from "espalier/schema";

const name = "([A-Za-z]{3,6}|<[+-][0-9]{2,4}>)";
const minutes = "(:[0-5][0-9])?";
const offset = `[+-]?(1[0-9]|2[0-4]|0?[0-9])${minutes}`;
const change = `,M(1[0-2]|[1-9])\\.[1-5]\\.[0-6](/[0-9]{1,2}${minutes})?`;
const posixZone = new RegExp(`^${name}${offset}(${name}(${offset})?${change}${change})?$`);

export default defineModule({
  title: "Time",
  config: z.object({
    zone: z
      .string()
      .max(63)
      .regex(posixZone, "a POSIX time zone, such as CET-1CEST,M3.5.0,M10.5.0/3")
      .default("UTC0")
      .meta({ title: "Time zone" }),
    server: z
      .string()
      .max(63)
      .regex(/^[A-Za-z0-9.-]*$/, "a host name or an address")
      .default("pool.ntp.org")
      .meta({ title: "NTP server", description: "Left empty, none is asked." }),
  }),
  state: z.object({
    local: utf8(16).meta({ title: "Local time" }),
    source: z.enum(["none", "client", "ntp"]).meta({
      title: "Set by",
      labels: { none: "Not set", client: "A browser", ntp: "NTP" },
    }),
  }),
  commands: {
    set: command({
      args: z.object({ unixMs: z.int().min(Date.UTC(2024, 0)).max(Date.UTC(2100, 0)) }),
      hidden: true,
    }),
  },
});
