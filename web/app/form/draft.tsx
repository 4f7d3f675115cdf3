import { usesPins } from "virtual:espalier/forms";
import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import type { FieldSchema } from "../../client/index.ts";
import { type Tree, valueAt } from "../../client/paths.ts";
import { isAdmin, live } from "../device/connection.ts";
import { formatValue } from "../readings/format.ts";
import { notify } from "../ui/notices.tsx";
import { useLeaveWarning } from "../ui/route.ts";
import { t } from "../ui/texts.ts";
import { type Edits, isSame, pathsOf, pending, withEdits } from "./edits.ts";
import { pinsInUse } from "./pin-choice.tsx";
import type { ValueProps } from "./props.ts";
import { useSubmission } from "./submission.ts";

/** By scope. A login that ends takes the form away, and the next one finds its edits here. */
const drafts = new Map<string, Edits>();

export interface Draft {
  /** For `Members`. */
  values: ValueProps;
  /** The key for the controls, which forget what they remember at each discard. */
  discards: number;
  unsaved: boolean;
  submit(event: Event): Promise<void>;
  /** The bar with Discard and Save, and `first` before them. */
  actions(first?: ComponentChildren): JSX.Element;
}

/**
 * The device's settings with the user's edits on top, so that a push changes all but what is being typed.
 * `scope` is their path, and `save` gives what the device has stored.
 */
export function useDraft(
  scope: string,
  field: FieldSchema,
  stored: Tree,
  save: (shown: Tree, edits: Edits) => Promise<unknown>,
): Draft {
  const [allEdits, setEdits] = useState<Edits>(drafts.get(scope) ?? new Map());
  drafts.set(scope, allEdits);
  useLayoutEffect(() => () => void (isAdmin() && live.value.status !== "locked" && drafts.delete(scope)), [scope]);
  const [discards, setDiscards] = useState(0);
  const fields = pathsOf(field);
  const edits: Edits = new Map([...pending(allEdits, stored)].filter(([path]) => fields.has(path)));
  const shown = withEdits(stored, edits);
  const unsaved = edits.size > 0;
  useLeaveWarning(unsaved);

  const { busy, errors, clearErrors, submit } = useSubmission(scope, async () => {
    if (!unsaved) return;
    const value = await save(shown, edits);
    // What was typed in the meantime stays.
    setEdits((now) => {
      const later = [...now].filter(([path, edit]) => edit !== allEdits.get(path));
      return new Map(later.map(([path, edit]) => [path, { ...edit, base: valueAt(value, path) }]));
    });
    // The banner that says so may be out of sight.
    const needsRestart = [...edits.keys()].some((path) => fields.get(path)?.needsRestart);
    notify(needsRestart ? t("Saved. It takes effect after a restart.") : t("Saved"));
  });

  const keepOnly = (kept: Edits): void => {
    clearErrors();
    setEdits(kept);
  };
  const change = (tree: unknown): void => {
    const next = new Map(busy ? allEdits : edits);
    for (const path of fields.keys()) {
      const value = valueAt(tree, path);
      if (Object.is(value, valueAt(shown, path))) continue;
      next.set(path, { base: valueAt(stored, path), ...edits.get(path), value });
    }
    keepOnly(next);
  };
  const discard = (): void => {
    keepOnly(new Map());
    setDiscards(discards + 1);
  };

  const conflicts = [...edits].filter(([path, { base }]) => !busy && !isSame(base, valueAt(stored, path)));
  const conflictAt = (path: string): ComponentChildren =>
    conflicts.some(([other]) => other === path) && (
      <div class="banner" role="alert">
        <p>
          {t("Someone else changed this to {0}.", formatValue(fields.get(path) as FieldSchema, valueAt(stored, path)))}
        </p>
        <button type="button" onClick={() => keepOnly(new Map([...edits].filter(([other]) => other !== path)))}>
          {t("Use theirs")}
        </button>
      </div>
    );

  const actions = (first?: ComponentChildren): JSX.Element => (
    <div class={unsaved ? "actions unsaved" : "actions"}>
      <p class="error" role="alert">
        {errors.get("")}
      </p>
      {first}
      <button type="button" aria-disabled={!unsaved} onClick={discard}>
        {t("Discard")}
      </button>
      <button type="submit" class="primary" aria-disabled={busy || !unsaved}>
        {conflicts.length > 0 ? t("Save anyway") : t("Save")}
      </button>
    </div>
  );

  const notes = { errors, conflictAt, ...(usesPins && { takenPins: pinsInUse(field, stored, shown) }) };
  const values = { field, path: "", value: shown, onChange: change, notes };
  return { values, discards, unsaved, submit, actions };
}
