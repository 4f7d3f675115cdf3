import { defineModule, z } from "espalier/schema";

const path = z
  .string()
  .max(47)
  .regex(/^[\w-]+(\/[\w-]+)*$/, "a module or a path in it, such as thermostat/temperature");

const definition = defineModule({
  title: "Telemetry",
  config: z.object({
    paths: z
      .array(path)
      .max(8)
      .default([])
      .meta({ title: "State to send", description: "Anyone on the network can read it." }),
    address: z.ipv4().default("255.255.255.255"),
    port: z.int().min(1).max(65535).default(17725),
    interval: z.number().min(0.1).max(3600).default(5).meta({ unit: "s" }),
  }),
  state: z.object({
    status: z.enum(["off", "sending", "offline", "tooLarge", "unknownPath"]).meta({
      labels: {
        off: "Off",
        sending: "Sending",
        offline: "Offline",
        tooLarge: "Too large",
        unknownPath: "Unknown path",
      },
    }),
  }),
});

export default definition;

export const checkFactory = ({ address }: z.output<typeof definition.config>) => ({
  address: address === "0.0.0.0" && "must be a listener's address, or 255.255.255.255 for all",
});
