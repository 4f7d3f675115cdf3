import type { Automaton } from "./automaton.ts";
import type { CollectionDefinition, CommandDefinition, FieldMeta, LogDefinition, ModuleNeeds } from "./index.ts";

// What Espalier knows of a schema, free of zod. Everything that is generated is made from this.

export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };
export type JsonObject = { [key: string]: Json };

/** Settings, state, or the arguments and results of commands. */
export type Area = "config" | "state" | "call";

export interface Bound {
  value: number;
  exclusive: boolean;
}

export interface NumberType {
  kind: "number";
  integer: boolean;
  min?: Bound;
  max?: Bound;
  multipleOf?: number;
  /** For a pin, those of the chip, once that is known. */
  options?: number[];
  format?: "timestamp" | "gpio";
  /** A pin that has to serve as an output. */
  output?: boolean;
}

export interface Pattern {
  regex: RegExp;
  automaton: Automaton;
}

export interface StringType {
  kind: "string";
  /** In characters. */
  minLength: number;
  maxLength: number;
  /** The most bytes that a valid value can have. */
  capacity: number;
  /** Set by `utf8()`. */
  maxBytes?: number;
  patterns: Pattern[];
  format?: string;
  /** What the author says that a pattern stands for. */
  hint?: string;
}

export interface ArrayType {
  kind: "array";
  item: Field;
  minItems: number;
  maxItems: number;
  /** Its items are options of an enum, without repeats. */
  format?: "flags" | "weekdays";
  /** It is the list of a collection's settings. */
  collection?: true;
}

export interface ObjectType {
  kind: "object";
  members: Field[];
}

export type FieldType =
  { kind: "boolean" } | { kind: "enum"; options: string[] } | NumberType | StringType | ArrayType | ObjectType;

export interface Field<Type extends FieldType = FieldType> {
  /** Empty for an array's item and for the top of an area. */
  name: string;
  type: Type;
  /** `ref` names the collection whose id the field holds. */
  meta: FieldMeta & { ref?: string };
  /** May be left out, and has no default. */
  optional: boolean;
  nullable: boolean;
  /** zod refuses an object without it. */
  required: boolean;
  /** The default that the field itself declares. */
  declared?: Json;
  /** The default in force: a group's `.prefault()` and the factory file override the declared one. */
  fallback?: Json;
  /** On a setting that the factory file changes: the default that it had before. */
  overridden?: { fallback: Json | undefined };
}

export interface CommandModel {
  /** The groups that it is in, and its name. */
  path: string[];
  meta: Omit<CommandDefinition, "args" | "result">;
  args: Field<ObjectType>;
  result?: Field<ObjectType>;
}

/** What a module declares, and a collection for each of its items. */
export interface Areas {
  config?: Field<ObjectType>;
  state?: Field<ObjectType>;
  commands: CommandModel[];
}

export interface CollectionModel extends Areas {
  name: string;
  meta: Pick<CollectionDefinition, "title" | "description" | "formerly">;
  max: number;
  label?: string;
  /** The items' settings with their ids. It is also a member of the module's `config`. */
  list: Field<ArrayType>;
}

export interface LogModel {
  name: string;
  meta: Omit<LogDefinition, "keep" | "entry">;
  keep: number;
  entry: Field<ObjectType>;
}

export interface ModuleModel extends Areas {
  name: string;
  title: string;
  description?: string;
  requires: string[];
  needs: ModuleNeeds;
  authenticates: boolean;
  keepOnReset: boolean;
  collections: CollectionModel[];
  logs: LogModel[];
}

export const MAX_ID = 65_535;

/** The first member of every item in a collection's `list`. A write leaves it out for a new item. */
export const itemId: Field<NumberType> = {
  name: "id",
  type: {
    kind: "number",
    integer: true,
    min: { value: 1, exclusive: false },
    max: { value: MAX_ID, exclusive: false },
  },
  meta: {},
  optional: false,
  nullable: false,
  required: false,
};

export const isList = (field: Field): boolean => field.type.kind === "array" && field.type.collection === true;

/** An object that is always there. It only adds a name to the paths of its members. */
export function isGroup(field: Field): field is Field<ObjectType> {
  return field.type.kind === "object" && !field.optional && !field.nullable;
}

export function childrenOf({ type }: Field): Field[] {
  return type.kind === "object" ? type.members : type.kind === "array" ? [type.item] : [];
}

/** Whether the field, or one inside it, passes the test. */
export function holds(field: Field, test: (field: Field) => boolean): boolean {
  return test(field) || childrenOf(field).some((child) => holds(child, test));
}

export const isSecret = (field: Field): boolean => field.meta.secret === true;

/** The seconds between saves of a value with `persist`, and 0 for any other. */
export const persistSeconds = ({ meta }: Field): number => (meta.persist === true ? 300 : meta.persist || 0);

export const hasSavedHistory = (field: Field): boolean => Boolean(field.meta.history && field.meta.persist);

/** Whether a setting or a value of state passes the test, those of the items too. */
export function hasValue(module: ModuleModel, test: (field: Field) => boolean): boolean {
  return [module, ...module.collections].some(({ config, state }) =>
    [config, state].some((area) => area && holds(area, test)),
  );
}

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Makes `value` the default in force, for the members of a group too. */
export function setFallback(field: Field, value: Json | undefined): void {
  field.fallback = value;
  if (!isGroup(field) || !isJsonObject(value)) return;
  for (const member of field.type.members)
    setFallback(member, Object.hasOwn(value, member.name) ? value[member.name] : undefined);
}

/** A module as its clients see it: without what only the device may see. */
export function withoutPrivate(module: ModuleModel): ModuleModel {
  const members = module.config?.type.members.filter(({ meta }) => meta.access !== "device") ?? [];
  return {
    ...module,
    config: module.config && members.length > 0 ? { ...module.config, type: { kind: "object", members } } : undefined,
  };
}

/** "targetTemp" gives "Target temp". */
export function titleOf(name: string): string {
  const words = name.replace(/([a-z\d])([A-Z])(?=[a-z])/g, (_, last, first) => `${last} ${first.toLowerCase()}`);
  return words.replace(/[-_]+/g, " ").replace(/^./, (first) => first.toUpperCase());
}
