import { usesCollections, usesFlags, usesPins, usesTimes } from "virtual:espalier/forms";
import type { FieldSchema, Secret } from "../../client/index.ts";
import { valueAt } from "../../client/paths.ts";
import { labelOf, shownMembersOf } from "../modules/fields.ts";
import { labelOfRef } from "../modules/items.ts";
import { locale, t } from "../ui/texts.ts";
import { formatKind } from "./format-kinds.ts";

/** With as many decimals as `step` has, or else as the value needs, within reason. */
export function formatNumber(value: number, step?: number): string {
  if (!step) return value.toLocaleString(locale, Math.abs(value) < 1 ? { maximumSignificantDigits: 3 } : {});
  const digits = step.toFixed(10).replace(/^\d+\.|0+$/g, "").length;
  // Rounding first keeps a small negative value from reading "-0".
  return (Number(value.toFixed(digits)) + 0).toLocaleString(locale, { minimumFractionDigits: digits });
}

const units = [
  ["day", 86_400],
  ["hour", 3600],
  ["minute", 60],
  ["second", 1],
] as const;

/** In its two largest units, as in "3 days 4 hr". */
export function formatDuration(ms: number): string {
  let left = Math.max(0, Math.round(ms / 1000));
  const parts = units.filter(([, seconds]) => seconds <= Math.max(left, 1)).slice(0, 2);
  return parts
    .flatMap(([unit, seconds], index) => {
      const count = Math.floor(left / seconds);
      left %= seconds;
      return count || !index ? count.toLocaleString(locale, { style: "unit", unit }) : [];
    })
    .join(" ");
}

/** Any value on one line, with its unit. */
export function formatValue(field: FieldSchema, value: unknown): string {
  const { items, unit, labels } = field;
  if (value == null || value === "") return "–";
  if (usesCollections && field.ref) return value ? labelOfRef(field.ref, value) : "–";
  if (field.secret) return (value as Secret).set ? t("Set") : t("Not set");
  const ofKind = (usesTimes || usesFlags || usesPins) && formatKind(field, value);
  if (ofKind) return ofKind;
  if (typeof value === "boolean") return value ? t("On") : t("Off");
  if (items && Array.isArray(value)) {
    return value.map((item) => formatValue({ unit, ...items }, item)).join(items.properties ? "; " : ", ") || "–";
  }
  if (typeof value === "object") {
    return shownMembersOf(field, value)
      .map(([name, member]) => `${t(member.title)}: ${formatValue(member, valueAt(value, name))}`)
      .join(", ");
  }
  const plain = value as string | number;
  const text = field.enum ? labelOf(field, plain) : typeof plain === "number" ? formatNumber(plain, field.step) : plain;
  return unit && !labels?.[plain] ? `${text}\u00a0${t(unit)}` : text;
}
