import { usesCollections, usesFlags, usesPickers, usesPins, usesTimes } from "virtual:espalier/forms";
import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import type { FieldSchema, Secret } from "../../client/index.ts";
import { emptyOf, kindOf, mayBeEmpty } from "../modules/fields.ts";
import { formatValue } from "../readings/format.ts";
import { IconButton } from "../ui/icon.tsx";
import { t } from "../ui/texts.ts";
import { Chips } from "./chips.tsx";
import { PinChoice } from "./pin-choice.tsx";
import type { ControlProps } from "./props.ts";
import { RefChoice } from "./ref-choice.tsx";
import { TimePicker } from "./time-picker.tsx";

export function Switch({ value, onChange, attributes }: Omit<ControlProps, "field" | "title">): JSX.Element {
  return (
    <input
      type="checkbox"
      // biome-ignore lint/a11y/useAriaPropsForRole: a checkbox has that state of its own
      role="switch"
      checked={value === true}
      onChange={(event) => onChange(event.currentTarget.checked)}
      {...attributes}
    />
  );
}

function Choice({ field, value, onChange, attributes }: ControlProps): JSX.Element {
  const given = field.enum?.filter((option) => option !== null) ?? [true, false];
  const options: unknown[] = mayBeEmpty(field) || value == null ? [emptyOf(field), ...given] : given;
  return (
    <select
      value={value == null ? 0 : options.indexOf(value)}
      onChange={(event) => onChange(options[event.currentTarget.selectedIndex])}
      {...attributes}
    >
      {options.map((option, index) => (
        <option key={index} value={index}>
          {option == null ? t("Not set") : formatValue(field, option)}
        </option>
      ))}
    </select>
  );
}

function NumberBox({ field, title, value, onChange, attributes }: ControlProps): JSX.Element {
  const { minimum: min, maximum: max, unit } = field;
  const step = field.step ?? field.multipleOf ?? (kindOf(field) === "integer" ? 1 : "any");
  // "1.0" is on its way to "1.05", and must not be put back as "1".
  const typed = useRef({ text: "", value: undefined as unknown });
  const text = Object.is(typed.current.value, value) ? typed.current.text : Number.isFinite(value) ? String(value) : "";
  const input = ({ currentTarget: box }: { currentTarget: HTMLInputElement }): void => {
    const isEmpty = !box.value && !box.validity.badInput && mayBeEmpty(field);
    typed.current = { text: box.value, value: isEmpty ? emptyOf(field) : box.valueAsNumber };
    onChange(typed.current.value);
  };
  const slides = field.step && !mayBeEmpty(field) && ((max ?? Infinity) - (min ?? -Infinity)) / field.step <= 1000;
  const range = { min, max, step, onInput: input };
  return (
    <>
      {slides && <input type="range" aria-label={t("{0}, slider", title)} {...range} value={text || min} />}
      <span class="box number">
        <input
          type="number"
          required={!mayBeEmpty(field) && value !== undefined}
          placeholder={mayBeEmpty(field) ? t("Not set") : undefined}
          {...range}
          value={text}
          {...attributes}
        />
        {unit && <span id={`${attributes.id}-unit`}>{t(unit)}</span>}
      </span>
    </>
  );
}

function SecretBox({ field, title, value, onChange, attributes }: ControlProps): JSX.Element {
  const [visible, setVisible] = useState(false);
  const stored = useRef<Secret>(undefined);
  if (value && typeof value === "object") stored.current = value as Secret;
  const isSet = stored.current?.set;
  const text = typeof value === "string" ? value : "";
  const keeps = value === stored.current;
  const blank = mayBeEmpty(field) ? emptyOf(field) : "";
  const clear = (): void => {
    onChange(blank);
    document.getElementById(attributes.id)?.focus(); // the button goes
  };
  return (
    <span class="box">
      <input
        {...(visible ? { type: "text" } : { type: "password" })}
        autocomplete="new-password"
        spellcheck={false}
        placeholder={!isSet ? t("Not set") : keeps ? t("Set; type to replace") : t("Will be cleared")}
        value={text}
        onInput={(event) => onChange(event.currentTarget.value || (stored.current ?? blank))}
        {...attributes}
      />
      {text ? (
        <IconButton
          icon="eye"
          label={t("Show {0}", title)}
          aria-pressed={visible}
          onClick={() => setVisible(!visible)}
        />
      ) : (
        isSet && keeps && <IconButton icon="close" label={t("Clear {0}", title)} onClick={clear} />
      )}
    </span>
  );
}

const examples: Record<string, string> = { ipv4: "0.0.0.0", mac: "00:00:00:00:00:00", color: "#rrggbb" };

function TextBox({ field, title, value, onChange, attributes }: ControlProps): JSX.Element {
  // scripts/vite/forms.ts marks the long texts.
  const { format = "", pattern, multiline } = field as FieldSchema & { multiline?: boolean };
  const text = String(value ?? "");
  const onInput = ({ currentTarget }: { currentTarget: { value: string } }): void =>
    onChange(currentTarget.value || (mayBeEmpty(field) ? emptyOf(field) : ""));
  const common = {
    value: text,
    onInput,
    placeholder: mayBeEmpty(field) ? t("Not set") : examples[format],
    autocapitalize: "off" as const,
    autocomplete: "off",
    spellcheck: false,
    ...attributes,
  };
  // A one-line box would drop line ends.
  if (multiline || text.includes("\n")) return <textarea rows={4} {...common} />;
  if (usesPickers && format === "date") return <input type="date" {...common} />;
  if (usesPickers && format === "time")
    return <input type="time" step={RegExp(pattern ?? "").test("00:00") ? 60 : 1} {...common} />;
  return (
    <span class="box">
      {usesPickers && format === "color" && (
        <input
          type="color"
          aria-label={t("{0}, picker", title)}
          value={/^#[\da-f]{6}$/i.test(text) ? text.toLowerCase() : "#000000"}
          onInput={onInput}
        />
      )}
      <input
        type="text"
        inputMode={format === "email" ? "email" : format === "hostname" ? "url" : "text"}
        {...common}
      />
    </span>
  );
}

/** The control for a field that holds a single value. */
export function controlFor(field: FieldSchema): (props: ControlProps) => JSX.Element {
  const kind = kindOf(field);
  if (field.secret) return SecretBox;
  if (usesCollections && field.ref) return RefChoice;
  if (usesTimes && (field.format === "time-of-day" || field.format === "timestamp")) return TimePicker;
  if (usesFlags && "flags" in field) return Chips;
  if (usesPins && field.format === "gpio") return PinChoice;
  if (kind === "boolean") return mayBeEmpty(field) ? Choice : Switch;
  return field.enum ? Choice : kind === "string" ? TextBox : NumberBox;
}
