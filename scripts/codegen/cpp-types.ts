import { isDeepStrictEqual } from "node:util";
import { cLiteral } from "../pack/c-literal.ts";
import { expectationOf } from "../schema/expectation.ts";
import { isTimeOfDay } from "../schema/kinds.ts";
import {
  type Field,
  isGroup,
  itemId,
  type Json,
  type JsonObject,
  type NumberType,
  type ObjectType,
} from "../schema/model.ts";
import { UserError } from "../system/errors.ts";
import { commentText, enumeratorNames, memberName, pascalCase, safeTypeName } from "./cpp-names.ts";

/** The smallest integer type that holds every allowed value. */
export function integerType({ min, max, format }: NumberType): { name: string; signed: boolean; bytes: number } {
  const [least, most] = [min?.value ?? -Infinity, max?.value ?? Infinity];
  if (format === "timestamp") return { name: "int64_t", signed: true, bytes: 8 }; // as unixTimeMs() is
  const signed = least < 0;
  const fits = (bits: number): boolean =>
    signed ? least >= -(2 ** (bits - 1)) && most < 2 ** (bits - 1) : most < 2 ** bits;
  const bits = [8, 16, 32].find(fits) ?? 64;
  return { name: `${signed ? "" : "u"}int${bits}_t`, signed, bytes: bits / 8 };
}

export function doubleLiteral(value: number): string {
  const text = Object.is(value, -0) ? "-0" : String(value);
  return /[.e]/.test(text) ? text : `${text}.0`;
}

/** The value that a field starts with: its default or, where it has none, the plainest that it allows. */
export function initialValue(field: Field, which: "declared" | "fallback"): Json | undefined {
  const { type } = field;
  if (field[which] !== undefined || field.optional) return field[which];
  if (field.nullable) return null;
  if (field === itemId) return 0;
  switch (type.kind) {
    case "boolean":
      return false;
    case "enum":
      return type.options[0];
    case "number":
      return type.options?.[0] ?? Math.min(Math.max(0, type.min?.value ?? 0), type.max?.value ?? Infinity);
    case "string":
      return isTimeOfDay(field) ? "00:00" : "";
    case "array":
      return [];
    case "object":
      return initialMembers(type, which);
  }
}

function initialMembers({ members }: ObjectType, which: "declared" | "fallback"): JsonObject {
  const entries = members.map((member) => [member.name, initialValue(member, which)] as const);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined)) as JsonObject;
}

/** The C++ types of one module. Fields of the same shape and name, such as `hc1` and `hc2`, share theirs. */
export class CppTypes {
  readonly declarations: string[] = [];
  private readonly bodies = new Map<string, string>();
  private readonly names = new Map<Field, string>();
  /** The items of `weekdays()`, whose enum is the library's. */
  private readonly days = new Set<Field>();

  /** `taken` are the other names in the module's namespace. */
  constructor(
    readonly namespace: string,
    taken: readonly string[],
  ) {
    for (const name of taken) this.bodies.set(name, "");
  }

  /** Declares the struct of a whole area under a name from `taken`. `suffix` tells its groups from those of config. */
  declareTop(field: Field<ObjectType>, name: string, suffix: string): void {
    this.declarations.push(`struct ${name} ${this.structBody(field.type, name, suffix)};`);
    this.names.set(field, name);
  }

  /** The type without `Optional`. Generated tables lie outside the module's namespace, and ask for `qualified`. */
  valueType(field: Field, qualified = false): string {
    const { type } = field;
    switch (type.kind) {
      case "boolean":
        return "bool";
      case "number":
        return type.integer ? integerType(type).name : "double";
      case "string":
        if (isTimeOfDay(field)) return "espalier::TimeOfDay";
        if (type.format === "ipv4" && type.capacity === 15) return "espalier::Ipv4";
        return type.format === "color" && type.capacity === 7
          ? "espalier::Color"
          : `espalier::FixedString<${type.capacity}>`;
      case "array":
        if (type.collection) return `espalier::Items<${this.valueType(type.item, qualified)}, ${type.maxItems}>`;
        if (type.format === "weekdays" && type.maxItems === 7) return "espalier::Weekdays";
        return `espalier::${type.format ? "Flags" : "FixedArray"}<${this.fullType(type.item, qualified)}, ${type.maxItems}>`;
      default:
        if (this.days.has(field)) return "espalier::Weekday";
        return `${qualified ? `${this.namespace}::` : ""}${this.names.get(field)}`;
    }
  }

  fullType(field: Field, qualified = false): string {
    const value = this.valueType(field, qualified);
    return field.optional || field.nullable ? `espalier::Optional<${value}>` : value;
  }

  /** An expression for `value`. */
  literal(field: Field, value: Json | undefined, qualified = false): string {
    const { type } = field;
    if (value === undefined) return "{}";
    if (value === null) return "nullptr";
    const name = this.valueType(field, qualified);
    switch (type.kind) {
      case "boolean":
        return String(value);
      case "number":
        return type.integer ? String(value) : doubleLiteral(value as number);
      case "string":
        return cLiteral(Buffer.from(value as string));
      case "enum":
        return `${name}::${enumeratorNames(type.options)[type.options.indexOf(value as string)]}`;
      case "array":
        return `${name}{${(value as Json[]).map((item) => this.literal(type.item, item, qualified)).join(", ")}}`;
      case "object": {
        const given = new Map(Object.entries(value as JsonObject));
        return `${name}{${type.members.map((member) => this.literal(member, given.get(member.name), qualified)).join(", ")}}`;
      }
    }
  }

  private structBody(type: ObjectType, owner: string, suffix: string): string {
    const names = type.members.map((member) => memberName(member.name));
    const twin = names.find((name, index) => names.indexOf(name) !== index);
    if (twin)
      throw new UserError(`two members of ${this.namespace}::${owner} would both be ${twin}`, "rename one of them");
    for (const member of type.members) this.declare(member, member.name, owner, suffix);
    // A member such as `A_` would hide the type of that name.
    const qualified = names.some((name) => this.bodies.has(name));
    const lines = type.members.map((member) => {
      if (member === itemId) return "  uint16_t id = 0;  ///< Given by the device\n";
      const value = initialValue(member, "declared");
      const isPlain = isGroup(member) && isDeepStrictEqual(value, initialMembers(member.type, "declared"));
      const about = [member.meta.title, member.type.kind !== "object" && expectationOf(member), member.meta.unit];
      const comment = commentText(about.filter(Boolean).join("; "));
      const line = `  ${this.fullType(member, qualified)} ${memberName(member.name)} = ${isPlain ? "{}" : this.literal(member, value, qualified)};`;
      return `${line}${comment && `  ///< ${comment}`}\n`;
    });
    return lines.length > 0 ? `{\n${lines.join("")}}` : "{}";
  }

  private declare(field: Field, name: string, owner: string, suffix: string, id = field.meta.id): void {
    const { type } = field;
    // A collection's item is declared before its module's settings.
    if (type.kind === "array" && !type.collection) {
      if (type.format === "weekdays") this.days.add(type.item);
      else if (type.format) this.declare(type.item, name, owner, suffix, id);
      else this.declare(type.item, `${name}-item`, owner, suffix);
    }
    if (type.kind !== "enum" && type.kind !== "object") return;
    const stem =
      type.kind === "enum" ? pascalCase(name) : pascalCase(name.replace(/(?<=[A-Za-z])[-_]?\d+$/, "")) + suffix;
    const wanted = id?.replace(/^./, (first) => first.toUpperCase()) ?? stem;
    const [keyword, body] =
      type.kind === "enum"
        ? ["enum class", `: uint8_t { ${enumeratorNames(type.options).join(", ")} }`]
        : ["struct", this.structBody(type, wanted, suffix)];
    const shape = body.replace(/ {2}\/\/\/<.*/g, "");
    for (let attempt = 0; !this.names.has(field); attempt++) {
      const candidate = safeTypeName([wanted, `${owner}${wanted}`][attempt] ?? `${wanted}${attempt}`);
      if (!this.bodies.has(candidate)) {
        this.bodies.set(candidate, shape);
        this.declarations.push(`${keyword} ${candidate} ${body};`);
      }
      if (this.bodies.get(candidate) === shape) this.names.set(field, candidate);
    }
  }
}
