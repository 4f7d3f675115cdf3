import type { JSX } from "preact";
import { emptyOf, mayBeEmpty } from "../modules/fields.ts";
import { flagsOf, labelOfFlag } from "../readings/format-kinds.ts";
import { t } from "../ui/texts.ts";
import type { ControlProps } from "./props.ts";

/** A button for each of the options of `flags()` or `weekdays()`. */
export function Chips({ field, title, value, onChange, attributes }: ControlProps): JSX.Element {
  const chosen: unknown[] = Array.isArray(value) ? value : [];
  const flags = flagsOf(field);
  const toggle = (flag: string): void => onChange(flags.filter((one) => chosen.includes(one) !== (one === flag)));
  return (
    <fieldset class={`chips ${field.format}`} tabIndex={-1} aria-label={title} {...attributes}>
      {flags.map((flag) => (
        <button
          key={flag}
          type="button"
          title={field.format === "weekdays" ? labelOfFlag(field, flag, "long") : undefined}
          aria-pressed={chosen.includes(flag)}
          onClick={() => toggle(flag)}
        >
          {labelOfFlag(field, flag)}
        </button>
      ))}
      {mayBeEmpty(field) && (
        <button
          type="button"
          class="unset"
          aria-pressed={value == null}
          onClick={() => onChange(value == null ? [] : emptyOf(field))}
        >
          {t("Not set")}
        </button>
      )}
    </fieldset>
  );
}
