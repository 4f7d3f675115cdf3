import { isJsonObject, type Json } from "../schema/model.ts";
import { partOf, type Setting, type Snapshot } from "./snapshot.ts";
import type { Wanted } from "./wanted.ts";

/** A setting that differs, with nothing in it that may not be printed. A value that is absent is left out. */
export interface Change {
  path: string;
  from?: Json;
  to?: Json;
}

/** A copy in which secrets read as the device shows them, and values from the environment as their variable. */
function masked(
  setting: Setting,
  value: Json | undefined,
  path: string,
  variables: Wanted["variables"],
): Json | undefined {
  const variable = variables.get(path);
  if (variable) return { env: variable };
  if (setting.secret && typeof value === "string") return { set: value !== "" };
  const { items, properties } = setting;
  const inner = (field: Setting | undefined, part: Json, name: string | number): Json =>
    (field && masked(field, part, `${path}/${name}`, variables)) ?? null;
  if (Array.isArray(value)) return value.map((item, index) => inner(items, item, index));
  if (!properties || !isJsonObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([name, part]) => [name, inner(properties[name], part, name)]));
}

export function describeChange({ schema, config }: Snapshot, wanted: Wanted, path: string): Change {
  const names = path.split("/");
  const setting = names.reduce<Setting | undefined>((outer, name) => outer?.properties?.[name], schema);
  const valueIn = (all: Json): Json | undefined => names.reduce<Json | undefined>(partOf, all);
  if (!setting) return { path };
  // What a variable is about to replace may be as private as it is, so then only a secret's marker is shown.
  const isPrivate = !setting.secret && [...wanted.variables.keys()].some((inner) => `${inner}/`.startsWith(`${path}/`));
  const from = isPrivate ? { set: true } : valueIn(config);
  return { path, from, to: masked(setting, valueIn(wanted.config), path, wanted.variables) };
}
