// Lays a fleet file's settings over those that a device has, with the names and types of that device's schema.
import { isJsonObject, type Json, type JsonObject } from "../schema/model.ts";
import { FileFault, type Place } from "../system/file-fault.ts";
import { checkSecret, isBlank, isNull, type Mapping, noValue, type Tree } from "../system/yaml.ts";
import { readVariable, variableIn } from "./environment.ts";
import { kindOf, readScalar } from "./scalars.ts";
import { partOf, type Setting, type Snapshot, takes } from "./snapshot.ts";

interface Layer {
  tree: Tree;
  isShared: boolean;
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

export class Wanted {
  /** The whole settings of each module that the file names, as the body of a PUT. */
  readonly config: JsonObject;
  readonly faults: FileFault[] = [];
  /** The variables that values came from, by path. */
  readonly variables = new Map<string, string>();
  /** The paths of secrets that the file says are set, and that the device lacks. */
  readonly lacking: string[] = [];
  private readonly places = new Map<string, Place>();
  private readonly claimed = new Set<string>();

  constructor({ schema, config }: Snapshot, shared: Tree | undefined, own: Tree | undefined) {
    const layers = [shared, own].flatMap((tree, index) => (tree ? [{ tree, isShared: index === 0 }] : []));
    const all = this.read(schema, layers, "", config) as JsonObject;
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
      this.faults.push(error);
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
      this.faults.push(new FileFault(member.key, path, reason, `choose from ${names.join(", ")}`));
    }
    const entries = Object.entries(members).flatMap(([name, member]) => {
      const inner = layers.flatMap((layer, index) => {
        const tree = mappings[index]?.get(name.toLowerCase())?.value;
        return tree ? [{ ...layer, tree }] : [];
      });
      const value = this.read(member, inner, join(path, name), partOf(old, name));
      return value === undefined ? [] : [[name, value]];
    });
    return Object.fromEntries(entries);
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
      for (const [index, item] of wanted.entries())
        this.findLacking(items, item, earlierItems(items, item, olds[0]), join(path, index));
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
