import type { FieldSchema } from "../../client/index.ts";
import { valueAt } from "../../client/paths.ts";

/** Whether a member's `showIf` holds in `tree`, the object's value, and that of each member that it names. */
export function isShown(object: FieldSchema | undefined, name: string, tree: unknown): boolean {
  return Object.entries(object?.properties?.[name]?.showIf ?? {}).every(([sibling, wanted]) => {
    const values: unknown[] = [valueAt(tree, sibling) ?? null].flat();
    return [wanted].flat().some((one) => values.includes(one)) && isShown(object, sibling, tree);
  });
}
