import { isDeepStrictEqual } from "node:util";
import { isJsonObject, type Json, type JsonObject } from "../schema/model.ts";
import { collectionsIn, partOf, type Setting, type Snapshot, settingAt } from "./snapshot.ts";
import type { Wanted } from "./wanted.ts";

/** A setting that differs, with nothing in it that may not be printed. A value that is absent is left out. */
export interface Change {
  /** It names an item by its id. */
  path: string;
  /** Of the item that the path is or lies in. */
  label?: string;
  /** What becomes of the item at `path`. With `reordered`, that is its collection. */
  item?: "added" | "removed" | "reordered";
  from?: Json;
  to?: Json;
}

const valueIn = (all: Json | undefined, path: string): Json | undefined =>
  path.split("/").reduce<Json | undefined>(partOf, all);

const idsOf = (items: readonly JsonObject[]): number[] => items.map(({ id }) => id as number);

/** Puts the paths that a device says would change into words. */
export class Changes {
  private readonly collections: ReadonlyMap<string, Setting>;

  constructor(
    private readonly snapshot: Snapshot,
    private readonly wanted: Wanted,
  ) {
    this.collections = collectionsIn(snapshot.schema);
  }

  describe(changed: readonly string[]): Change[] {
    const outer = (path: string): string => {
      const start = path.split("/", 2).join("/");
      return this.collections.has(start) ? start : path;
    };
    return [...new Set(changed.map(outer))].flatMap((path) =>
      this.collections.has(path) ? this.ofCollection(path, changed) : this.ofSetting(path),
    );
  }

  /** A path of the body, which has an item's position, as people know it. */
  nameOf(path: string): string {
    const [module, name, position, ...rest] = path.split("/");
    const list = `${module}/${name}`;
    if (!this.collections.has(list)) return path;
    const id = valueIn(this.wanted.config, `${list}/${position}/id`) as number;
    return withLabel({ path: [list, id, ...rest].join("/"), label: this.labelOf(list, id) });
  }

  private itemsOf(list: string): [stored: JsonObject[], wanted: JsonObject[]] {
    const itemsIn = (config: Json): JsonObject[] => (valueIn(config, list) ?? []) as JsonObject[];
    return [itemsIn(this.snapshot.config), itemsIn(this.wanted.config)];
  }

  private labelOf(list: string, id: number): string | undefined {
    const { label = "", items } = this.collections.get(list) ?? {};
    const [stored, wanted] = this.itemsOf(list);
    const position = idsOf(wanted).indexOf(id);
    if (this.wanted.variables.has(`${list}/${position}/${label}`)) return undefined;
    const item = wanted[position] ?? stored.find((one) => one.id === id);
    return (item && ((item[label] ?? items?.properties?.[label]?.default) as string)) || undefined;
  }

  private ofCollection(list: string, changed: readonly string[]): Change[] {
    const [stored, wanted] = this.itemsOf(list);
    const [before, after] = [idsOf(stored), idsOf(wanted)];
    const about = (id: number) => ({ path: `${list}/${id}`, label: this.labelOf(list, id) });
    const removed = before.filter((id) => !after.includes(id)).map((id): Change => ({ ...about(id), item: "removed" }));
    const others = wanted.flatMap(({ id, ...settings }, position): Change[] => {
      const { path, label } = about(id as number);
      const was = before.indexOf(id as number);
      const at = `${list}/${position}`;
      if (was < 0) return [{ path, label, item: "added", to: this.masked(settings, at) }];
      const rests = changed.filter((one) => one.startsWith(`${path}/`)).map((one) => one.slice(path.length));
      return rests.map((rest) => ({ ...this.ofSetting(at + rest, `${list}/${was}${rest}`), path: path + rest, label }));
    });
    // New items are expected at the end.
    const expected = [...before.filter((id) => after.includes(id)), ...after.filter((id) => !before.includes(id))];
    const names = (ids: number[]): Json => ids.map((id) => this.labelOf(list, id) ?? id);
    const order: Change = { path: list, item: "reordered", from: names(before), to: names(after) };
    return [...removed, ...others, ...(isDeepStrictEqual(after, expected) ? [] : [order])];
  }

  /** `path` leads into the body, and `was` into what the device has. */
  private ofSetting(path: string, was = path): Change {
    const { variables, config } = this.wanted;
    const setting = settingAt(this.snapshot.schema, path);
    if (!setting) return { path };
    // What a variable is about to replace may be as private as it is, so then only a secret's marker is shown.
    const isPrivate = !setting.secret && [...variables.keys()].some((inner) => `${inner}/`.startsWith(`${path}/`));
    const from = isPrivate ? { set: true } : this.masked(valueIn(this.snapshot.config, was), path);
    return { path, from, to: this.masked(valueIn(config, path), path) };
  }

  /** A copy in which secrets read as the device shows them, values from the environment as their variable, and references as labels. */
  private masked(value: Json | undefined, path: string): Json | undefined {
    const setting = settingAt(this.snapshot.schema, path);
    const variable = this.wanted.variables.get(path);
    if (variable && !isJsonObject(value)) return { env: variable };
    if (setting?.secret && typeof value === "string") return { set: value !== "" };
    if (setting?.ref && typeof value === "number")
      return this.labelOf(`${path.split("/")[0]}/${setting.ref}`, value) ?? value;
    const inner = (part: Json, name: string | number): Json => this.masked(part, `${path}/${name}`) ?? null;
    if (Array.isArray(value)) return value.map(inner);
    if (!isJsonObject(value)) return value;
    return Object.fromEntries(Object.entries(value).map(([name, part]) => [name, inner(part, name)]));
  }
}

export const withLabel = ({ path, label }: Change): string => (label ? `${path} (${JSON.stringify(label)})` : path);
