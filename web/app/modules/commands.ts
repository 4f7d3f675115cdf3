import type { CommandSchema, ModuleSchema } from "../../client/index.ts";
import { isAdmin, live } from "../device/connection.ts";

/** The commands of a module, or of an item, that the person at this page may call. */
export function commandsOf({ commands }: ModuleSchema): [path: string, command: CommandSchema][] {
  return Object.entries(commands).filter(
    ([, { hidden, access = "admin" }]) =>
      !hidden && (isAdmin() || access === "public" || access === live.value.info?.role),
  );
}
