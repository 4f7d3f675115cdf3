import { usesLists } from "virtual:espalier/forms";
import { useState } from "preact/hooks";
import type { DeviceError } from "../../client/index.ts";
import { reveal } from "../ui/item-card.tsx";
import { describeFailure, notifyFailure, sentenceOf } from "../ui/notices.tsx";
import { t } from "../ui/texts.ts";

/** Messages by the path of their field. The one for the whole form has the empty path. */
export type Errors = ReadonlyMap<string, string>;

interface Submission {
  busy: boolean;
  errors: Errors;
  clearErrors(): void;
  submit(event: Event): Promise<void>;
}

const controlsIn = (form: HTMLFormElement): HTMLInputElement[] => [
  ...form.querySelectorAll<HTMLInputElement>("[name]"),
];

/** What the browser finds, in the user's language. A step is only a hint; the device has the last word on the rest. */
function faultsIn(form: HTMLFormElement): Errors {
  const faulty = controlsIn(form).filter(
    ({ validity: v }) => v.badInput || v.valueMissing || v.rangeOverflow || v.rangeUnderflow,
  );
  return new Map(faulty.map(({ name, validationMessage }) => [name, validationMessage]));
}

function placed(failure: DeviceError, form: HTMLFormElement, scope: string): Errors {
  if (failure.status === 412)
    return new Map([["", t("Someone else has just saved. Check the values and save again.")]]);
  const names = controlsIn(form).map(({ name }) => name);
  const innermost = names.findLast((name) => `${failure.path}/`.startsWith(`${scope}/${name}/`));
  const isUnsure = usesLists && failure.message.startsWith("send its secret again");
  const text = isUnsure ? t("Please type its password or key again.") : sentenceOf(failure.message);
  return new Map([innermost ? [innermost, text] : ["", describeFailure(failure)]]);
}

/** Checks and sends a form, and puts each error beside its field. The device's paths begin with `scope`. */
export function useSubmission(scope: string, send: () => Promise<void>): Submission {
  const [busy, setBusy] = useState(false);
  const [errors, setErrors] = useState<Errors>(new Map());
  const submit = async (event: Event): Promise<void> => {
    event.preventDefault();
    event.stopPropagation(); // a dialog may be inside another form
    if (busy) return;
    const form = event.currentTarget as HTMLFormElement;
    let found = faultsIn(form);
    if (found.size === 0) {
      setBusy(true);
      await send().catch(async (failure) => {
        if (usesLists) await reveal(form, `${failure.path}`.slice(scope.length + 1));
        if (form.isConnected) found = placed(failure, form, scope);
        else notifyFailure(failure);
      });
      setBusy(false);
    }
    setErrors(found);
    if (usesLists) for (const path of found.keys()) await reveal(form, path);
    const first = controlsIn(form).find(({ name }) => found.has(name));
    first?.focus();
    // It may have had the focus already, and lie behind the bar with the Save button.
    first?.closest(".row,fieldset,tr,.head")?.scrollIntoView({ block: "center" });
  };
  return { busy, errors, clearErrors: () => setErrors(new Map()), submit };
}
