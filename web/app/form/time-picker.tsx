import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { emptyOf, mayBeEmpty } from "../modules/fields.ts";
import { IconButton } from "../ui/icon.tsx";
import { t } from "../ui/texts.ts";
import type { ControlProps } from "./props.ts";

/** As a datetime-local input has it, to the minute. */
function localText(unixMs: number): string {
  const shifted = new Date(unixMs - new Date(unixMs).getTimezoneOffset() * 60_000);
  return Number.isNaN(shifted.getTime()) ? "" : shifted.toISOString().slice(0, 16);
}

/** The picker for a `timeOfDay()`, or for a `timestamp()` in the browser's time zone. */
export function TimePicker({ field, title, value, onChange, attributes }: ControlProps): JSX.Element {
  const isMoment = field.format === "timestamp";
  const isOptional = mayBeEmpty(field);
  // What is typed passes through years and hours that do not come back the same from a number.
  const typed = useRef({ text: "", value: undefined as unknown });
  const stored = typeof value === "string" ? value : typeof value === "number" ? localText(value) : "";
  const text = Object.is(typed.current.value, value) ? typed.current.text : stored;
  const onInput = ({ currentTarget: box }: { currentTarget: HTMLInputElement }): void => {
    const blank = isOptional && !box.validity.badInput ? emptyOf(field) : Number.NaN;
    const given = isMoment ? new Date(box.value).getTime() : box.value;
    typed.current = { text: box.value, value: box.value ? given : blank };
    onChange(typed.current.value);
  };
  const clear = (): void => {
    const box = document.getElementById(attributes.id) as HTMLInputElement;
    box.value = ""; // also what is half typed, which the value does not show
    onInput({ currentTarget: box });
    box.focus(); // the button goes
  };
  const kind = isMoment
    ? { type: "datetime-local", min: "1970-01-02T00:00", max: "9999-12-30T23:59" }
    : { type: "time" };
  return (
    <span class="box">
      <input
        {...(kind as { type: "time" })}
        required={!isOptional && value !== undefined}
        value={text}
        onInput={onInput}
        {...attributes}
      />
      {isOptional && value != null && <IconButton icon="close" label={t("Clear {0}", title)} onClick={clear} />}
    </span>
  );
}
