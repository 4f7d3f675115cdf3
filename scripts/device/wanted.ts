// Lays a fleet file's settings over those that a device has, with the names and types of that device's schema.
import { foldLabel } from "../schema/item-names.ts";
import { isJsonObject, type Json, type JsonObject } from "../schema/model.ts";
import { FileFault, type Place } from "../system/file-fault.ts";
import { checkSecret, isBlank, isNull, type Mapping, noValue, type Tree } from "../system/yaml.ts";
import { readVariable, variableIn } from "./environment.ts";
import { ItemLists, type Layer, layersOf, type Source, type WantedItem } from "./item-lists.ts";
import { kindOf, readScalar } from "./scalars.ts";
import { partOf, type Setting, type Snapshot, takes } from "./snapshot.ts";

/** What a fleet file says to one device. */
export interface Wishes {
  shared?: Tree;
  own?: Tree;
  /** The file lists this device and no other, so the ids in its shared part are this device's. */
  isAlone: boolean;
}

const join = (path: string, name: string | number): string => (path ? `${path}/${name}` : String(name));

/** What `{set: true}` or `{set: false}` says, if that is what the tree is. */
function markerIn(tree: Tree): Json | undefined {
  const flag = tree.kind === "mapping" && tree.members.size === 1 ? tree.members.get("set")?.value : undefined;
  return flag?.kind === "text" ? readScalar({ type: "boolean" }, flag.text) : undefined;
}

/** The stored items whose secrets the device may give to `item`: those that equal it, or else those with its names. */
function earlierItems({ properties = {} }: Setting, item: Json | undefined, stored: Json | undefined): Json[] {
  const values = Object.entries(properties).filter(([, member]) => !member.secret);
  const key = values.find(([, member]) => !takes(member, "boolean"));
  const names = values.filter((entry) => entry === key || (takes(entry[1], "string") && !entry[1].enum));
  const [equal = [], named = []] = [values, names].map((members) => {
    const textOf = (one: Json | undefined): string =>
      JSON.stringify(members.map(([name, member]) => partOf(one, name) ?? member.default));
    return Array.isArray(stored) ? stored.filter((one) => textOf(one) === textOf(item)) : [];
  });
  return equal.length > 0 ? equal : named;
}

/** Whether an item has other text than before, such as a host or a user, and so may be another thing. */
function isRenamed(setting: Setting, wanted: Json | undefined, old: Json | undefined): boolean {
  const isName = takes(setting, "string") && !setting.enum && !/^(color|date|time)/.test(setting.format ?? "");
  if (isName) return !setting.secret && foldLabel(wanted) !== foldLabel(old);
  return Object.entries(setting.properties ?? {}).some(([name, member]) =>
    isRenamed(member, partOf(wanted, name), partOf(old, name)),
  );
}

export class Wanted {
  /** The whole settings of each module that the file names, as the body of a PUT. */
  readonly config: JsonObject;
  readonly faults: FileFault[];
  /** The variables that values came from, by path. */
  readonly variables = new Map<string, string>();
  /** The paths of secrets that the file says are set, and that the device lacks. */
  readonly lacking: string[] = [];
  private readonly places = new Map<string, Place>();
  private readonly claimed = new Set<string>();
  private found: FileFault[] = [];
  /** By module. */
  private readonly lists = new Map<string, ItemLists>();

  /** `lastIds` has the last id that each collection has given, by its path. */
  constructor(
    { schema, config }: Snapshot,
    private readonly wishes: Wishes,
    private readonly lastIds: Record<string, number>,
  ) {
    const layers = [wishes.shared, wishes.own].flatMap((tree, index) =>
      tree ? [{ tree, isShared: index === 0 }] : [],
    );
    const all = this.read(schema, layers, "", config) as JsonObject;
    this.faults = [...new Set([...[...this.lists.values()].flatMap(({ faults }) => faults), ...this.found])];
    this.config = Object.fromEntries(Object.entries(all).filter(([module]) => this.places.has(module)));
    this.findLacking(schema, this.config, [config], "");
  }

  /** Where the file gives the value at `path`, or the nearest thing around it. */
  placeOf(path: string): Place | undefined {
    return this.places.get(path) ?? (path ? this.placeOf(path.replace(/\/?[^/]*$/, "")) : undefined);
  }

  /** Undefined leaves the value out. The last layer wins, and objects merge. */
  private read(setting: Setting, given: readonly Layer[], path: string, old: Json | undefined): Json | undefined {
    // A group whose lines are all commented out says nothing.
    const layers = setting.properties ? given.filter(({ tree }) => !isBlank(tree)) : given;
    const last = layers.at(-1);
    if (!last) return old;
    const { tree } = last;
    this.places.set(path, tree);
    try {
      if (setting.collection) return this.readItems(setting, path);
      if (isNull(tree)) return this.readNull(setting, tree, path);
      const cloned = setting.perDevice && layers.find((layer) => layer.isShared && !isNull(layer.tree));
      if (cloned) throw new FileFault(cloned.tree, path, "cannot be shared", "move it to one device's own settings");
      if (setting.properties && tree.kind === "mapping") {
        const start = layers.findLastIndex((layer) => layer.tree.kind !== "mapping") + 1;
        return this.readObject(setting.properties, layers.slice(start), path, start === 0 ? old : undefined);
      }
      if (!setting.items || tree.kind !== "list") return this.readValue(setting, tree, path);
      const { items, maxItems = 0 } = setting;
      if (tree.items.length > maxItems)
        throw new FileFault(tree, path, `has more than ${maxItems} items`, "remove some");
      return tree.items.map(
        (item, index) => this.read(items, [{ ...last, tree: item }], join(path, index), {}) ?? null,
      );
    } catch (error) {
      if (!(error instanceof FileFault)) throw error;
      this.found.push(error);
      return old;
    }
  }

  private readNull(setting: Setting, tree: Tree, path: string): null | undefined {
    if (takes(setting, "null")) return null;
    if (setting.optional && !setting.secret) return undefined;
    const fix = takes(setting, "string") ? `write "" for no text, or put the word in quotes` : "give a value";
    throw new FileFault(tree, path, "cannot be null", fix);
  }

  private readObject(members: Record<string, Setting>, layers: Layer[], path: string, old: Json | undefined): Json {
    const names = Object.keys(members);
    const mappings = layers.map(({ tree }) => (tree as Mapping).members);
    for (const [folded, member] of mappings.flatMap((mapping) => [...mapping])) {
      if (names.some((name) => name.toLowerCase() === folded)) continue;
      const reason = `${member.label} is not ${path ? "a setting" : "a module with settings"}`;
      this.found.push(new FileFault(member.key, path, reason, `choose from ${names.join(", ")}`));
    }
    this.findLists(members, layers, path, old);
    const entries = Object.entries(members).flatMap(([name, member]) => {
      const value = this.read(member, layersOf(layers, name), join(path, name), partOf(old, name));
      return value === undefined ? [] : [[name, value]];
    });
    return Object.fromEntries(entries);
  }

  private findLists(members: Record<string, Setting>, layers: Layer[], module: string, old: Json | undefined): void {
    const collections = Object.entries(members).filter(([, { collection }]) => collection);
    const sources = collections.map(([name, setting]): [string, Source] => {
      const path = join(module, name);
      const stored = (partOf(old, name) ?? []) as JsonObject[];
      return [name, { path, setting, layers: layersOf(layers, name), stored, lastId: this.lastIds[path] ?? 0 }];
    });
    if (sources.length > 0) this.lists.set(module, new ItemLists(new Map(sources), (...what) => this.peek(...what)));
  }

  /** The mistakes that it meets are told when the value is read for good. */
  private peek(setting: Setting, layers: Layer[], path: string, old: Json | undefined): Json | undefined {
    const { found } = this;
    this.found = [];
    const value = this.read(setting, layers, path, old);
    this.found = found;
    return value;
  }

  private listsAt(path: string): ItemLists {
    return this.lists.get(path.split("/")[0] as string) as ItemLists;
  }

  /** An item that the device has keeps the settings that the file does not name. */
  private readItems({ items = { type: "object" } }: Setting, path: string): Json {
    return this.listsAt(path)
      .itemsOf(path.split("/")[1] as string)
      .map((item, index) => {
        const here = join(path, index);
        const settings = {
          ...(this.read(items, item.layers, here, item.stored ?? {}) as JsonObject),
          id: item.id ?? 0,
        };
        this.checkSecretsStay(items, item, settings, here);
        return settings;
      });
  }

  /** The same label, or the same id in another device's dump, does not prove that a secret belongs to this item. */
  private checkSecretsStay(setting: Setting, { stored, idFrom }: WantedItem, wanted: JsonObject, path: string): void {
    const isCertain = idFrom && (!idFrom.isShared || this.wishes.isAlone);
    if (isCertain || !isRenamed(setting, wanted, stored)) return;
    for (const [name, { secret }] of Object.entries(setting.properties ?? {})) {
      const isGiven = wanted[name] !== undefined && !isJsonObject(wanted[name]);
      if (!secret || isGiven || partOf(partOf(stored, name), "set") !== true) continue;
      const reason = `would be taken over from the device's item ${stored?.id}, which has other names`;
      const fix = `give it as {env: NAME}, or "" for none; to keep it, give the item's id below the device's own settings`;
      this.found.push(new FileFault(this.placeOf(join(path, name)) as Place, join(path, name), reason, fix));
    }
  }

  private readValue(setting: Setting, tree: Tree, path: string): Json | undefined {
    const marker = setting.secret ? markerIn(tree) : undefined;
    if (marker) this.claimed.add(path);
    // `{set: true}` would tell the device that the item is one of its own, but the file may be another device's dump.
    if (marker !== undefined) return marker ? undefined : { set: false };
    if (isBlank(tree)) throw noValue(tree, path);
    if (setting.secret && tree.kind === "text") checkSecret(tree, path);
    if (setting.secret && tree.kind === "text" && /^\$\{\w+\}$/.test(tree.text))
      throw new FileFault(tree, path, "names a variable as a shell would", "write {env: NAME}");

    const variable = variableIn(tree);
    if (variable) this.variables.set(path, variable.text.trim());
    const text = variable ? readVariable(variable, path) : tree.kind === "text" ? tree.text : undefined;
    if (setting.ref && text !== undefined) {
      const quoted = tree.kind === "text" && tree.quoted;
      return this.listsAt(path).find(setting.ref, { text, quoted }, tree, path).id;
    }
    const value = text === undefined ? undefined : readScalar(setting, text);
    if (value !== undefined) return value;
    const fix =
      takes(setting, "string") && !setting.enum && setting.format !== "time-of-day"
        ? "put it in quotes, or write {env: NAME}"
        : "change the value";
    throw new FileFault(tree, path, `must be ${kindOf(setting)}`, variable ? `change ${variable.text}` : fix);
  }

  private findLacking(setting: Setting, wanted: Json | undefined, olds: (Json | undefined)[], path: string): void {
    const { items, properties = {} } = setting;
    if (this.claimed.has(path) && !olds.some((old) => partOf(old, "set") === true)) this.lacking.push(path);
    if (items && Array.isArray(wanted)) {
      const withItsId = (item: Json): Json[] => (olds[0] as JsonObject[]).filter(({ id }) => id === partOf(item, "id"));
      for (const [index, item] of wanted.entries()) {
        const earlier = setting.collection ? withItsId(item) : earlierItems(items, item, olds[0]);
        this.findLacking(items, item, earlier, join(path, index));
      }
    }
    for (const [name, member] of isJsonObject(wanted) ? Object.entries(properties) : [])
      this.findLacking(
        member,
        partOf(wanted, name),
        olds.map((old) => partOf(old, name)),
        join(path, name),
      );
  }
}
