import type { FieldSchema } from "../../client/index.ts";
import { type Tree, valueAt } from "../../client/paths.ts";
import { isSame } from "./edits.ts";

function elementWithOrigins(element: Tree, { properties = {} }: FieldSchema, base: Tree[], isCurrent: boolean): Tree {
  const texts = Object.keys(element).filter((name) => !properties[name]?.secret && typeof element[name] === "string");
  const hasNamesake = base.some((old) => texts.every((name) => valueAt(old, name) === element[name]));
  const marked = { ...element };
  for (const [name, { secret }] of Object.entries(properties)) {
    const value = valueAt(element, name);
    if (!secret || value === null || typeof value === "string") continue;
    // An edit copies an element but not its markers, so each marker is still the very object that was read.
    const from = base.findIndex((old) => valueAt(old, name) === value);
    // Without one, the element is new or its secret was cleared, and it must not get that of another.
    if (!value) marked[name] = hasNamesake ? "" : { set: false };
    else if (isCurrent && from >= 0) marked[name] = { ...value, from };
  }
  return marked;
}

/**
 * An edited value in which each secret of an array's element names the stored element that it belongs to.
 * `base` is what the edit began with. If the array has been stored otherwise since, its positions mean nothing, and the
 * device has to tell the elements by their names.
 */
export function withOrigins(field: FieldSchema, value: unknown, base: unknown, stored: unknown): unknown {
  const { items, properties } = field;
  if (items?.properties && Array.isArray(value)) {
    const isCurrent = isSame(base, stored);
    return value.map((element) => element && elementWithOrigins(element, items, (base ?? []) as Tree[], isCurrent));
  }
  if (!properties || !value) return value;
  const members = Object.entries(properties).map(([name, member]) => [
    name,
    withOrigins(member, valueAt(value, name), valueAt(base, name), valueAt(stored, name)),
  ]);
  return Object.fromEntries(members);
}
