import { useRef } from "preact/hooks";
import type { FieldSchema } from "../../client/index.ts";
import { valueAt } from "../../client/paths.ts";
import { membersOf } from "../modules/fields.ts";
import { isShown } from "../modules/show-if.ts";

/** A box that was emptied or left half filled in has NaN. */
const isUnfinished = (value: unknown): boolean =>
  Number.isNaN(value) || (typeof value === "object" && Object.values(value ?? {}).some(isUnfinished));

const hasFocus = (path: string): boolean => `${document.activeElement?.getAttribute("name")}/`.startsWith(`${path}/`);

/** The members whose `showIf` holds. One does not go while it could not be saved, or while someone types in it. */
export function useShownMembers(field: FieldSchema, tree: unknown, path: string): [string, FieldSchema][] {
  const before = useRef<string[]>([]);
  const stays = (name: string): boolean =>
    before.current.includes(name) && (isUnfinished(valueAt(tree, name)) || hasFocus(path ? `${path}/${name}` : name));
  const shown = membersOf(field).filter(([name]) => isShown(field, name, tree) || stays(name));
  before.current = shown.map(([name]) => name);
  return shown;
}
