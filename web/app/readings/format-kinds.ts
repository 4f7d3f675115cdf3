import { usesFlags, usesPins, usesTimes } from "virtual:espalier/forms";
import type { FieldSchema } from "../../client/index.ts";
import { labelOf } from "../modules/fields.ts";
import { locale, t } from "../ui/texts.ts";

/** scripts/vite/forms.ts gives flags their options in place of `items`, since they are one value to the app. */
export const flagsOf = (field: FieldSchema): string[] => (field as { flags?: string[] }).flags ?? [];

/** A weekday has its name in the reader's language. */
export function labelOfFlag(field: FieldSchema, flag: string, weekday: "short" | "long" = "short"): string {
  if (field.format !== "weekdays" || field.labels?.[flag]) return labelOf(field, flag);
  // 1 January 2024 was a Monday.
  return new Date(2024, 0, 1 + flagsOf(field).indexOf(flag)).toLocaleDateString(locale, { weekday });
}

/** In the schema's order, and days as in "Mon–Wed, Sat". */
function formatFlags(field: FieldSchema, chosen: string[]): string {
  const areDays = field.format === "weekdays";
  if (areDays && chosen.length === 7) return t("Every day");
  const runs: string[][] = [[]];
  for (const flag of flagsOf(field)) {
    if (chosen.includes(flag)) runs.at(-1)?.push(labelOfFlag(field, flag));
    else runs.push([]);
  }
  return runs.flatMap((run) => (areDays && run.length > 2 ? `${run[0]}–${run.at(-1)}` : run)).join(", ") || "–";
}

/** The text of a time, of flags or of a pin. Undefined for a field of any other kind. */
export function formatKind(field: FieldSchema, value: unknown): string | undefined {
  const { format } = field;
  if (usesTimes && (format === "timestamp" || format === "time-of-day")) {
    const isMoment = format === "timestamp";
    const date = new Date(isMoment ? (value as number) : `2024-01-01T${value}`);
    if (Number.isNaN(date.getTime())) return "–";
    return date.toLocaleString(locale, { dateStyle: isMoment ? "medium" : undefined, timeStyle: "short" });
  }
  if (usesFlags && flagsOf(field).length > 0) return formatFlags(field, value as string[]);
  if (usesPins && format === "gpio")
    return field.labels?.[value as number] ? labelOf(field, value as number) : `GPIO\u00a0${value}`;
  return undefined;
}
