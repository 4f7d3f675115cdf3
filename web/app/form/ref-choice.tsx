import type { JSX } from "preact";
import { emptyOf, mayBeEmpty } from "../modules/fields.ts";
import { collectionAt, itemsOf, labelOfRef } from "../modules/items.ts";
import { t } from "../ui/texts.ts";
import type { ControlProps } from "./props.ts";

/** The items of a collection, by label. One that was chosen and then removed stays in sight, for the device to refuse. */
export function RefChoice({ field, value, onChange, attributes }: ControlProps): JSX.Element {
  const path = field.ref as string;
  const items = itemsOf(collectionAt(path));
  const id = Number(value) || undefined;
  const isOptional = mayBeEmpty(field);
  return (
    <select
      value={id ?? ""}
      required={!isOptional && value !== undefined}
      onChange={(event) => onChange(Number(event.currentTarget.value) || emptyOf(field))}
      {...attributes}
    >
      {(isOptional || !id) && (
        <option value="">{isOptional ? t("Not set") : items.length > 0 ? t("Choose…") : t("None yet")}</option>
      )}
      {id && !items.some((item) => item.id === id) && <option value={id}>{labelOfRef(path, id)}</option>}
      {items.map((item) => (
        <option key={item.id} value={item.id}>
          {item.label}
        </option>
      ))}
    </select>
  );
}
