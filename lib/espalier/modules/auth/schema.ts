import { command, defineModule, utf8, z } from "espalier/schema";

const name = z
  .string()
  .max(24)
  .regex(/^[\w.@-]+$/, "a name of letters, digits and . _ @ -");
const username = name.meta({ title: "User name" });
const password = utf8(64).meta({ secret: true });
const newPassword = password.min(8);
const role = z.enum(["viewer", "admin"]).meta({ id: "Rank", labels: { admin: "Administrator" } });
const hex = z
  .string()
  .length(32)
  .regex(/^[0-9a-f]*$/);
const token = z.object({ token: hex });
const login = z
  .object({
    name,
    hash: hex,
    // It lasts for `days` of running, less `minutesUsed`.
    days: z.int().min(0).max(255),
    minutesUsed: z.int().min(0).max(1439).default(0),
    // Unused, but release 0.1 drops a login that lacks it.
    until: z.uint32(),
  })
  .meta({ id: "Login" });
const listed = z
  .array(z.object({ name, role }).meta({ id: "Listed" }))
  .max(6)
  .meta({ access: "admin", hidden: true });

export default defineModule({
  title: "Accounts",
  authenticates: true,
  config: z.object({
    publicState: z.boolean().default(false).meta({ title: "Show live values without a login", access: "admin" }),
    protectedPaths: z
      .array(
        z
          .string()
          .max(32)
          .regex(/^\/[\w-][ -~]*$/, "a path such as /private"),
      )
      .max(4)
      .default([])
      .meta({ title: "Files that need a login", description: "Whatever starts with these paths.", access: "admin" }),
    hosts: z
      .array(z.hostname().max(64))
      .max(4)
      .default([])
      .meta({ title: "Other names of the device", access: "admin", perDevice: true }),
    resetButton: z.boolean().default(true).meta({
      title: "Holding BOOT for 10 s erases the accounts",
      access: "admin",
      needsRestart: true,
    }),
    accounts: z
      .array(z.object({ name, role, salt: hex, rounds: z.uint32(), hash: hex }).meta({ id: "Account" }))
      .max(4)
      .default([])
      .meta({ access: "device" }),
    logins: z.array(login).max(6).default([]).meta({ access: "device" }),
    keys: z
      .array(z.object({ name, role, hash: hex }).meta({ id: "Key" }))
      .max(6)
      .default([])
      .meta({ access: "device" }),
  }),
  state: z.object({ claimed: z.boolean().meta({ hidden: true }), users: listed, tokens: listed }),
  commands: {
    setup: command({
      access: "public",
      hidden: true,
      args: z.object({ username, password: newPassword }),
      result: token,
    }),
    login: command({ access: "public", hidden: true, args: z.object({ username, password }), result: token }),
    logout: command({ access: "viewer", hidden: true }),
    changePassword: command({
      access: "viewer",
      args: z.object({ password, newPassword }),
    }),
    addUser: z.object({ username, password: newPassword, role }),
    removeUser: command({ hidden: true, args: z.object({ name }) }),
    addToken: command({
      title: "Add API token",
      description: "For scripts. It is shown once.",
      args: z.object({ name, role }),
      result: token,
    }),
    removeToken: command({ hidden: true, args: z.object({ name }) }),
  },
});
