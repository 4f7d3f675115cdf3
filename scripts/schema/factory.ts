import { isMap, isScalar, isSeq, LineCounter, type Node, type Pair, parseDocument, type YAMLMap } from "yaml";
import type { z } from "zod";
import { UserError } from "../system/errors.ts";
import { readText } from "../system/read-text.ts";
import { expectationOf } from "./expectation.ts";
import { shown } from "./load.ts";
import { childrenOf, type Field, isGroup, isJsonObject, type Json, type JsonObject, setFallback } from "./model.ts";
import type { LoadedModule } from "./modules.ts";
import { hasForbiddenText } from "./read-field.ts";

const MAX_CHARACTERS = 256 * 1024;

const sameName = (a: string, b: string): boolean => a.toLowerCase() === b.trim().toLowerCase();

/** A copy in which zod finds no `constructor` or `toString` but a setting of that name. */
const bare = (value: Json | undefined): JsonObject =>
  Object.assign(Object.create(null), isJsonObject(value) ? value : {});

function closest<T>(candidates: readonly T[], nameOf: (candidate: T) => string, name: string): T | undefined {
  return (
    candidates.find((found) => nameOf(found) === name) ?? candidates.find((found) => sameName(nameOf(found), name))
  );
}

/** YAML guesses types from the look of a value. The schema knows better: a password of digits is still text. */
function readScalar(field: Field, value: unknown, source: string): unknown {
  const { type } = field;
  if (value === null) return value;
  if (type.kind === "string") return typeof value === "string" ? value : source;
  if (type.kind === "enum") return closest(type.options, String, source) ?? value;
  if (type.kind === "boolean" && /^(on|yes|true|1|off|no|false|0)$/i.test(source.trim()))
    return /^(on|yes|true|1)$/i.test(source.trim());
  return type.kind === "number" && typeof value === "string" && value.trim() !== "" && Number.isFinite(Number(value))
    ? Number(value)
    : value;
}

/** A YAML or JSON file of this product's own defaults: `{module: {setting: value}}`. */
class FactoryFile {
  private readonly lines = new LineCounter();
  private readonly document;
  /** Where each value stands, by its path. */
  private readonly places = new Map<string, { node: Node; field: Field }>();

  constructor(private readonly file: string) {
    const text = readText(file, "the factory file");
    if (text.trim() === "")
      throw new UserError(`${shown(file)} is empty`, "fill it, or remove custom_espalier_factory");
    if (text.length > MAX_CHARACTERS)
      throw new UserError(`${shown(file)} is larger than 256 kB`, "check that it is the right file");
    this.document = parseDocument(text, { lineCounter: this.lines, prettyErrors: false });
    const [error] = this.document.errors;
    if (error)
      this.refuse(error.pos[0], error.message, "mend the YAML there; indent with spaces, and quote text with # or :");
  }

  private refuse(at: Node | number, problem: string, fix: string): never {
    const { line } = this.lines.linePos(typeof at === "number" ? at : (at.range?.[0] ?? 0));
    throw new UserError(`${shown(this.file)}:${line}: ${problem}`, fix);
  }

  private resolve(node: unknown): Node {
    const alias = node as { resolve?: (document: unknown) => Node | undefined };
    return (
      isMap(node) || isSeq(node) || isScalar(node)
        ? node
        : (alias?.resolve?.(this.document) ?? this.document.createNode(null))
    ) as Node;
  }

  private entries(map: YAMLMap): [name: string, key: Node, value: Node][] {
    return map.items.map(({ key, value }: Pair) => [
      String(isScalar(key) ? key.value : key),
      key as Node,
      this.resolve(value),
    ]);
  }

  private read(node: Node, field: Field, path: string, base: Json | undefined): unknown {
    this.places.set(path, { node, field });
    if (isScalar(node)) {
      if (node.value === null && isGroup(field) && base) return bare(base);
      const source = node.source ?? String(node.value);
      if (source.includes("\uFFFD") || hasForbiddenText(source))
        this.refuse(node, `${path} has a character that cannot be read`, "save the file as UTF-8");
      return readScalar(field, node.value, source);
    }
    const [item] = childrenOf(field);
    if (isSeq(node) && field.type.kind === "array" && item) {
      return node.items.map((inner, index) => this.read(this.resolve(inner), item, `${path}.${index}`, undefined));
    }
    if (!isMap(node) || field.type.kind !== "object") this.refuseValue(path);
    const merged: Record<string, unknown> = bare(base);
    for (const [name, key, value] of this.entries(node)) {
      const member = closest(field.type.members, (found) => found.name, name);
      if (!member)
        this.refuse(
          key,
          `${path} has no setting "${name}"`,
          `choose from ${field.type.members.map((found) => found.name).join(", ")}`,
        );
      if (this.places.has(`${path}.${member.name}`))
        this.refuse(key, `${path}.${member.name} is given twice`, "remove one");
      merged[member.name] = this.read(value, member, `${path}.${member.name}`, merged[member.name] as Json | undefined);
    }
    return merged;
  }

  private refuseValue(path: string, missing?: string): never {
    const place = this.places.get(path);
    if (!place) this.refuseValue(path.slice(0, path.lastIndexOf(".")), path);
    if (missing) this.refuse(place.node, `${missing} is required`, "add it");
    const fix =
      isScalar(place.node) && place.node.value === null
        ? "give a value; quote one that starts with #"
        : "change the value";
    this.refuse(place.node, `${path} must be ${expectationOf(place.field)}`, fix);
  }

  apply(modules: readonly LoadedModule[], knownNames: readonly string[]): void {
    const top = this.resolve(this.document.contents);
    if (isScalar(top) && top.value === null) return;
    if (!isMap(top))
      this.refuse(top, "the file is not a list of modules", 'write "module:" and below it, indented, "setting: value"');
    for (const [name, key, value] of this.entries(top)) {
      const module = closest(modules, (found) => found.name, name);
      // One file may serve environments with different modules.
      if (!module && closest(knownNames, String, name)) continue;
      const config = module?.model.config;
      if (!module || !config)
        this.refuse(key, `there is no module "${name}" with settings`, `choose from ${knownNames.join(", ")}`);
      if (this.places.has(module.name)) this.refuse(key, `${module.name} is given twice`, "join the two");
      const schema = (module.exported as { config: z.ZodType }).config;
      const parsed = schema.safeParse(
        this.read(value, config, module.name, schema.parse(bare(config.declared)) as Json),
      );
      if (!parsed.success) this.refuseValue([module.name, ...(parsed.error.issues[0]?.path ?? [])].join("."));
      setFallback(config, parsed.data as Json);
    }
  }
}

/** Makes the values of a factory file the defaults of the modules. `knownNames` has those that are off too. */
export function applyFactoryFile(file: string, modules: readonly LoadedModule[], knownNames: readonly string[]): void {
  new FactoryFile(file).apply(modules, knownNames);
}
