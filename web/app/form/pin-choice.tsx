import { schema } from "virtual:espalier/forms";
import type { JSX } from "preact";
import type { FieldSchema, Snapshot } from "../../client/index.ts";
import { valueAt } from "../../client/paths.ts";
import { live } from "../device/connection.ts";
import { settingsOf } from "../device/settings.ts";
import { emptyOf, mayBeEmpty } from "../modules/fields.ts";
import { formatValue } from "../readings/format.ts";
import { t } from "../ui/texts.ts";
import type { ControlProps } from "./props.ts";

function pinsIn(field: FieldSchema | undefined, value: unknown): unknown[] {
  if (!field || value == null) return [];
  if (field.format === "gpio") return [value];
  if (Array.isArray(value)) return value.flatMap((item) => pinsIn(field.items, item));
  return Object.entries(field.properties ?? {}).flatMap(([name, member]) => pinsIn(member, valueAt(value, name)));
}

/** Each item's form asks at each push, so the walk through all settings is made once for a snapshot. */
const storedPins = new WeakMap<Snapshot, unknown[]>();

/** The pins that the device's settings would have if a form were saved now. Its `stored` value becomes `shown`. */
export function pinsInUse(field: FieldSchema | undefined, stored: unknown, shown: unknown): unknown[] {
  const all =
    storedPins.get(live.value) ??
    Object.entries(schema).flatMap(([module, { config }]) => pinsIn(config, settingsOf(module).value));
  storedPins.set(live.value, all);
  const pins = [...all];
  // One for each, since an update can leave a pin with two settings.
  for (const pin of pinsIn(field, stored)) if (pins.includes(pin)) pins.splice(pins.indexOf(pin), 1);
  return [...pins, ...pinsIn(field, shown)];
}

/** The pins that are free, and the one that the field has. */
export function PinChoice({ field, value, onChange, attributes, takenPins = [] }: ControlProps): JSX.Element {
  const pins = field.enum?.filter((pin) => pin !== null && (pin === value || !takenPins.includes(pin))) ?? [];
  const hasPin = Number.isFinite(value);
  const isOptional = mayBeEmpty(field);
  return (
    <select
      value={hasPin ? String(value) : ""}
      required={!isOptional && value !== undefined}
      onChange={({ currentTarget: list }) => onChange(list.value ? Number(list.value) : emptyOf(field))}
      {...attributes}
    >
      {(isOptional || !hasPin) && <option value="">{isOptional ? t("Not set") : t("Choose…")}</option>}
      {pins.map((pin) => (
        <option key={pin} value={String(pin)}>
          {formatValue(field, pin)}
        </option>
      ))}
    </select>
  );
}
