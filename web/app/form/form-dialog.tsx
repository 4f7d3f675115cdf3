import { usesPins } from "virtual:espalier/forms";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { FieldSchema } from "../../client/index.ts";
import { initialOf } from "../modules/fields.ts";
import { Dialog } from "../ui/dialog.tsx";
import { t } from "../ui/texts.ts";
import { Members } from "./field.tsx";
import { pinsInUse } from "./pin-choice.tsx";
import { useSubmission } from "./submission.ts";

interface FormDialogProps {
  title: string;
  description?: string;
  /** The object to fill in, if any. */
  field?: FieldSchema;
  /** Its values become settings, and so cannot have a pin that is in use. */
  addsSettings?: boolean;
  /** What the device's paths begin with. */
  scope: string;
  /** Asked above a red button. */
  warning?: string;
  /** The text of the button that sends. */
  action: string;
  send: (value: unknown) => Promise<void>;
  onClose: () => void;
}

/** Asks for values or for consent, and stays open with the device's objection. */
export function FormDialog(props: FormDialogProps): JSX.Element {
  const { title, description, field, scope, warning, action, send, onClose } = props;
  const [value, setValue] = useState(() => field && initialOf(field));
  const { busy, errors, clearErrors, submit } = useSubmission(scope, () => send(value));
  const change = (next: unknown): void => {
    clearErrors();
    setValue(next);
  };
  const notes = { errors, ...(usesPins && props.addsSettings && { takenPins: pinsInUse(field, undefined, value) }) };
  return (
    <Dialog title={title} onClose={onClose}>
      <form noValidate onSubmit={submit}>
        {description && <p>{description}</p>}
        {field && <Members field={field} path="" value={value} onChange={change} notes={notes} />}
        {warning && <p>{warning}</p>}
        <p class="error" role="alert">
          {errors.get("")}
        </p>
        <div class="actions">
          <button type="button" onClick={onClose}>
            {t("Cancel")}
          </button>
          <button type="submit" class={warning ? "danger" : "primary"} aria-disabled={busy}>
            {action}
          </button>
        </div>
      </form>
    </Dialog>
  );
}
