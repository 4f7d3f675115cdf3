import { descriptionOf } from "../schema/kinds.ts";
import { type Areas, type CollectionModel, type Field, isSecret, type ModuleModel } from "../schema/model.ts";
import { NOTICE } from "./cpp-module.ts";

/** `read`: as the device answers. `setting`: the same, but secrets are masked. `argument`: as it is sent. */
type Use = "read" | "setting" | "argument";

function block(lines: readonly string[]): string {
  return lines.length > 0 ? `{\n${lines.join("\n").replace(/^/gm, "  ")}\n}` : "Record<string, never>";
}

function comment(parts: readonly (string | undefined)[]): string {
  const text = parts.filter(Boolean).join(". ").replaceAll("*/", "* /").replace(/\s+/g, " ");
  return text && `/** ${text} */\n`;
}

function plainType({ type }: Field, use: Use): string {
  // The environments share these declarations, and not their pins.
  if (type.kind === "number" && type.format === "gpio") return "number";
  if ("options" in type && type.options) return type.options.map((option) => JSON.stringify(option)).join(" | ");
  if (type.kind === "array") return `Array<${typeOf(type.item, use)}>`;
  return type.kind === "object" ? block(memberTypes(type.members, use)) : type.kind;
}

function memberTypes(members: readonly Field[], use: Use): string[] {
  return members.map((member) => {
    const mayLack = use === "argument" ? !member.required : member.optional && !isSecret(member);
    const { title, unit } = member.meta;
    return `${comment([title, descriptionOf(member), unit])}${JSON.stringify(member.name)}${mayLack ? "?" : ""}: ${typeOf(member, use)};`;
  });
}

function typeOf(field: Field | undefined, use: Use): string {
  if (!field) return block([]);
  if (isSecret(field) && use === "setting") return "Secret";
  return plainType(field, use) + (field.nullable ? " | null" : "");
}

function areaTypes({ config, state, commands }: Areas, stateOfItems: readonly string[] = []): string[] {
  const calls = commands.map(({ path, meta, args, result }) => {
    const type = block([`args: ${typeOf(args, "argument")};`, `result: ${typeOf(result, "read")};`]);
    return `${comment([meta.title, meta.description])}${JSON.stringify(path.join("/"))}: ${type};`;
  });
  return [
    `config: ${typeOf(config, "setting")};`,
    `state: ${block([...memberTypes(state?.type.members ?? [], "read"), ...stateOfItems])};`,
    `commands: ${block(calls)};`,
  ];
}

/** Any member reads as null where an entry has no value that fits. */
function logTypes({ logs }: ModuleModel): string[] {
  const entries = logs.map(({ name, meta, entry }) => {
    const members = entry.type.members.map((member) => ({ ...member, nullable: true }));
    return `${comment([meta.title, meta.description])}${JSON.stringify(name)}: ${block(memberTypes(members, "read"))};`;
  });
  return entries.length > 0 ? [`logs: ${block(entries)};`] : [];
}

function moduleType(module: ModuleModel): string {
  const { collections } = module;
  const described = (type: (collection: CollectionModel) => string): string[] =>
    collections.map(
      (one) => `${comment([one.meta.title, one.meta.description])}${JSON.stringify(one.name)}: ${type(one)};`,
    );
  const stateOfItems = described(({ state }) => `Partial<Record<number, ${typeOf(state, "read")}>>`);
  const items = described((collection) => block(areaTypes(collection)));
  return block([
    ...areaTypes(module, stateOfItems),
    ...(items.length > 0 ? [`collections: ${block(items)};`] : []),
    ...logTypes(module),
  ]);
}

/** Declarations that teach `espalier/client` the modules of this firmware. */
export function clientTypes(modules: readonly ModuleModel[]): string {
  const members = modules.map((module) => `${JSON.stringify(module.name)}: ${moduleType(module)};`);
  const declaration = `interface Modules ${members.length > 0 ? block(members) : "{}"}`;
  return `${NOTICE}\nimport type { Secret } from "espalier/client";\n\ndeclare module "espalier/client" ${block([declaration])}\n`;
}
