import { usesFlags, usesPins, usesShowIf, usesTimes } from "virtual:espalier/forms";
import type { FieldSchema, ModuleSchema } from "../../client/index.ts";
import { isAdmin, live } from "../device/connection.ts";
import { t } from "../ui/texts.ts";
import { isShown } from "./show-if.ts";

export const kindOf = ({ type }: FieldSchema): string | undefined => [type].flat()[0];
const isNullable = ({ type }: FieldSchema): boolean => Array.isArray(type);
export const mayBeEmpty = (field: FieldSchema): boolean => isNullable(field) || field.optional === true;
/** What stands for "not set" in this field. */
export const emptyOf = (field: FieldSchema): null | undefined => (isNullable(field) ? null : undefined);
/** An object that is always there. */
export const isGroup = (field: FieldSchema): boolean => kindOf(field) === "object" && !mayBeEmpty(field);

/** The members that people get to see. A collection has a view of its own. */
export function membersOf(field: FieldSchema | undefined): [name: string, field: FieldSchema][] {
  return Object.entries(field?.properties ?? {}).filter(
    ([, member]) =>
      !member.hidden &&
      !member.collection &&
      (member.access !== "admin" || isAdmin()) &&
      (!isGroup(member) || membersOf(member).length > 0),
  );
}

/** Those of them whose `showIf` holds in the object's value. */
export const shownMembersOf: (field: FieldSchema | undefined, value: unknown) => [name: string, field: FieldSchema][] =
  usesShowIf ? (field, value) => membersOf(field).filter(([name]) => isShown(field, name, value)) : membersOf;

export function settingsIn({ config }: ModuleSchema): [name: string, field: FieldSchema][] {
  return live.value.info?.role === "guest" ? [] : membersOf(config);
}

export function labelOf({ labels }: FieldSchema, option: string | number): string {
  const plain = typeof option === "string" ? option.replace(/^./, (first) => first.toUpperCase()) : String(option);
  return t(labels && Object.hasOwn(labels, option) ? labels[option] : plain);
}

/** What a new item, an object that was just switched on, or a command's arguments start with. */
export function initialOf(field: FieldSchema): unknown {
  if (field.default != null) return field.default;
  if (usesFlags && "flags" in field) return [];
  if (usesTimes && field.format === "timestamp") return null;
  // Nobody's valve should get a pin that they did not choose.
  if (usesPins && field.format === "gpio") return mayBeEmpty(field) ? null : Number.NaN;
  if (field.enum) return field.enum[0];
  const kind = kindOf(field);
  if (kind === "boolean") return false;
  if (kind === "string") return field.format === "color" ? "#000000" : "";
  if (field.items) return Array(field.minItems ?? 0).fill(initialOf(field.items));
  if (kind !== "object") return Number.NaN;
  // The device fills in what is left out, and knows the defaults that the schema keeps to itself.
  const startOf = (name: string, member: FieldSchema): unknown =>
    field.required?.includes(name) || isGroup(member) ? initialOf(member) : member.default;
  return Object.fromEntries(
    Object.entries(field.properties ?? {}).map(([name, member]) => [name, startOf(name, member)]),
  );
}
