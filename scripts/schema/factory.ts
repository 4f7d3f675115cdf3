import { isDeepStrictEqual } from "node:util";
import type { z } from "zod";
import { FileFault, type Place } from "../system/file-fault.ts";
import { nearPath } from "../system/paths.ts";
import { booleanIn, choiceIn, flagsIn, numberIn, timeOfDayIn, timestampIn } from "../system/scalars.ts";
import { checkSecret, isBlank, isNull, type Mapping, noValue, readYaml, type Text, type Tree } from "../system/yaml.ts";
import { expectationOf } from "./expectation.ts";
import { idIn, itemsLabelled, type NamedItem, whyNoItem } from "./item-names.ts";
import { flagsOf } from "./kinds.ts";
import {
  type CollectionModel,
  type Field,
  holds,
  isGroup,
  isJsonObject,
  isSecret,
  itemId,
  type Json,
  type JsonObject,
  MAX_ID,
  type ObjectType,
  setFallback,
} from "./model.ts";
import type { LoadedModule } from "./modules.ts";
import { hasForbiddenText } from "./read-field.ts";

/** A copy in which zod finds no `constructor` or `toString` but a setting of that name. */
const bare = (value: Json | undefined): JsonObject =>
  Object.assign(Object.create(null), isJsonObject(value) ? value : {});

/** The schema gives the type: a password of digits is still text. */
function readScalar({ type }: Field, { text, guess }: Text): Json | undefined {
  switch (type.kind) {
    case "string":
      return type.format === "time-of-day" ? timeOfDayIn(text) : text;
    case "array":
      return type.format && flagsIn(text, flagsOf(type));
    case "enum":
      return choiceIn(text, type.options);
    case "boolean":
      return typeof guess === "boolean" ? guess : booleanIn(text);
    case "number":
      return typeof guess === "number" ? guess : type.format === "timestamp" ? timestampIn(text) : numberIn(text);
    default:
      return undefined;
  }
}

const isRef = ({ meta }: Field): boolean => meta.ref !== undefined;

const settingsIn = (field: Field): Field[] => (isGroup(field) ? field.type.members.flatMap(settingsIn) : [field]);

function override(config: Field, values: Json): void {
  const before = settingsIn(config).map((setting) => ({ setting, fallback: setting.fallback }));
  setFallback(config, values);
  for (const { setting, fallback } of before)
    if (!isDeepStrictEqual(setting.fallback, fallback)) setting.overridden = { fallback };
}

/** What a module's `schema.ts` exports, as far as settings go. */
interface Declaration {
  config?: z.ZodType;
  collections?: Record<string, Declaration>;
}

/** What a factory file says of one module. */
class Section {
  /** Where each value stands, by its path. */
  private readonly places = new Map<string, { tree: Tree; field: Field }>();

  constructor(
    private readonly module: LoadedModule,
    private readonly config: Field<ObjectType>,
  ) {}

  apply(tree: Tree): void {
    const { module, config } = this;
    const given = this.read(tree, config, module.name, this.parseModule(bare(config.declared)));
    if (!isJsonObject(given)) this.refuseValue(module.name);
    const items = new Map(module.model.collections.map((one) => [one.name, this.giveIds(one, given[one.name])]));
    const values = this.parseModule(this.withRefs(config, given, module.name, items) as JsonObject);
    const [at, reason] = Object.entries(module.checkFactory?.(values) ?? {}).find(([, text]) => text) ?? [];
    const path = `${module.name}/${at}`;
    if (reason) throw new FileFault(this.placeOf(path), path, reason, "change the value");
    override(config, values);
  }

  private parse(schema: z.ZodType | undefined, value: Json, path: string): JsonObject {
    const parsed = schema?.safeParse(value);
    if (parsed?.error) this.refuseValue([path, ...(parsed.error.issues[0]?.path ?? [])].join("/"));
    return (parsed?.data ?? {}) as JsonObject;
  }

  /** zod knows the module's own settings and those of an item, and nothing of lists or ids. */
  private parseModule(given: JsonObject): JsonObject {
    const { config, collections = {} } = this.module.exported as Declaration;
    const own = bare(given);
    const lists = Object.entries(collections).map(([name, collection]) => {
      delete own[name];
      const items = ((given[name] ?? []) as JsonObject[]).map(({ id, ...settings }, index) => ({
        id,
        ...this.parse(collection.config, bare(settings), `${this.module.name}/${name}/${index}`),
      }));
      return [name, items];
    });
    return { ...this.parse(config, own, this.module.name), ...Object.fromEntries(lists) };
  }

  /** Gives each item that has no id the lowest that is free. */
  private giveIds({ name, label, config }: CollectionModel, list: Json | undefined): NamedItem[] {
    const path = `${this.module.name}/${name}`;
    if (!Array.isArray(list)) this.refuseValue(path);
    const taken = new Map<Json, Place>();
    const items = list.map((item, index) => (isJsonObject(item) ? item : this.refuseValue(`${path}/${index}`)));
    for (const [index, { id }] of items.entries()) {
      if (id === undefined) continue;
      const at = `${path}/${index}/${itemId.name}`;
      if (typeof id !== "number" || !Number.isInteger(id) || id < 1 || id > MAX_ID) this.refuseValue(at);
      const twin = taken.get(id);
      if (twin) throw new FileFault(this.placeOf(at), at, `is on line ${twin.line} too`, "give each item its own id");
      taken.set(id, this.placeOf(at));
    }
    const free = Array.from(items, (_, index) => index + 1).filter((id) => !taken.has(id));
    const unnamed = config?.type.members.find((member) => member.name === label)?.fallback;
    return items.map((item) => {
      item.id ??= free.shift() as number;
      return { id: item.id as number, label: label && (item[label] ?? unnamed) };
    });
  }

  /** A copy in which each reference is the id of an item that exists. */
  private withRefs(field: Field, value: Json, path: string, items: ReadonlyMap<string, NamedItem[]>): Json {
    const { type, meta } = field;
    if (type.kind === "array" && Array.isArray(value))
      return value.map((item, index) => this.withRefs(type.item, item, `${path}/${index}`, items));
    if (type.kind === "object" && isJsonObject(value)) {
      const copy = bare(value);
      for (const member of type.members) {
        // A default may be a reference too.
        const inner = member.name in copy || !holds(member, isRef) ? copy[member.name] : member.fallback;
        if (inner !== undefined) copy[member.name] = this.withRefs(member, inner, `${path}/${member.name}`, items);
      }
      return copy;
    }
    if (!meta.ref || value === null) return value;
    const among = items.get(meta.ref) ?? [];
    const id = typeof value === "number" ? value : idIn(this.places.get(path)?.tree as Text, among);
    const found = id === undefined ? itemsLabelled(among, String(value)) : among.filter((item) => item.id === id);
    if (found.length !== 1) throw new FileFault(this.placeOf(path), path, ...whyNoItem(meta.ref, among, found.length));
    return found[0]?.id as number;
  }

  private read(tree: Tree, field: Field, path: string, base: Json | undefined): Json {
    const { type } = field;
    this.places.set(path, { tree, field });
    if (isBlank(tree) || isNull(tree)) {
      if (isGroup(field) && base) return bare(base);
      if (type.kind === "string" && (tree as Text).hidesText) throw noValue(tree, path);
      return null;
    }
    if (tree.kind === "text") return this.readText(tree, field, path);
    if (tree.kind === "mapping" && type.kind === "object") return this.readObject(tree, type, path, base);
    // The size comes first, since a few aliases can stand for millions of items.
    if (tree.kind !== "list" || type.kind !== "array" || tree.items.length > type.maxItems) this.refuseValue(path);
    return tree.items.map((item, index) => this.read(item, type.item, `${path}/${index}`, undefined));
  }

  private readText(tree: Text, field: Field, path: string): Json {
    if (hasForbiddenText(tree.text)) throw new FileFault(tree, path, "has a NUL or a lone surrogate", "remove it");
    if (isSecret(field)) checkSecret(tree, path);
    if (isSecret(field) && !tree.quoted && /^\$\{[\w.]+\}$/.test(tree.text))
      throw new FileFault(tree, path, "names a variable, but a factory file reads none", "write the secret itself");
    // What a reference names is known only when all items have been read.
    if (field.meta.ref) return tree.text;
    return readScalar(field, tree) ?? this.refuseValue(path);
  }

  private readObject(tree: Mapping, { members }: ObjectType, path: string, base: Json | undefined): Json {
    const merged = bare(base);
    for (const [folded, { key, label, value }] of tree.members) {
      const member = members.find(({ name }) => name.toLowerCase() === folded);
      if (!member) {
        const fix = `choose from ${members.map(({ name }) => name).join(", ")}`;
        throw new FileFault(key, path, `${label} is not a setting`, fix);
      }
      merged[member.name] = this.read(value, member, `${path}/${member.name}`, merged[member.name]);
    }
    return merged;
  }

  /** Where the file gives the value at `path`, or the nearest thing around it. */
  private placeOf(path: string): Place {
    return this.places.get(path)?.tree ?? this.placeOf(path.slice(0, path.lastIndexOf("/")));
  }

  private refuseValue(path: string): never {
    const { tree, field } = this.places.get(path) ?? {};
    if (!tree || !field) throw new FileFault(this.placeOf(path), path, "is required", "add it");
    if (isBlank(tree)) throw noValue(tree, path);
    const lacksQuotes = field.type.kind === "string" && (tree.kind !== "text" || isNull(tree));
    const lacksSpace = field.type.kind === "object" && tree.kind === "text" && tree.text.includes(":");
    const fix = lacksQuotes ? "put it in quotes" : lacksSpace ? "put a space after the colon" : "change the value";
    throw new FileFault(tree, path, `must be ${expectationOf(field)}`, fix);
  }
}

/**
 * Makes the values of a factory file, `{module: {setting: value}}`, the defaults of the modules.
 * `knownNames` has those that are off too.
 */
export function applyFactoryFile(file: string, modules: readonly LoadedModule[], knownNames: readonly string[]): void {
  const top = readYaml(nearPath(file), "the factory file");
  if (isBlank(top) || isNull(top)) return;
  if (top.kind !== "mapping")
    throw new FileFault(
      top,
      "",
      "a mapping is needed here",
      'write "MODULE:" and below it, indented, "SETTING: VALUE"',
    );
  for (const [folded, { key, label, value }] of top.members) {
    const module = modules.find(({ name }) => name.toLowerCase() === folded);
    // One file may serve environments with different modules. Keys with x- are a home for anchors.
    if (!module && (choiceIn(folded, knownNames) || folded.startsWith("x-"))) continue;
    if (!module?.model.config)
      throw new FileFault(key, "", `${label} is not a module with settings`, `choose from ${knownNames.join(", ")}`);
    new Section(module, module.model.config).apply(value);
  }
}
