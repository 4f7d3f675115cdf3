import { hasSavedHistory, persistSeconds } from "../schema/model.ts";
import type { Row } from "./cpp-fields.ts";

// The tables for `persist` and `history` in espalier_schema.cpp.

const DAY_SECONDS = 86_400;

/** The seconds between the saves of each value with `persist`. */
export function savePeriods(rows: readonly Row[]): string[] {
  if (!rows.some(({ field }) => field?.meta.persist !== undefined)) return [];
  const periods = rows.flatMap(({ field, flags, path }, index) =>
    field && flags.has("kEntity") && flags.has("kDeferred")
      ? `    {&fields[${index}], ${persistSeconds(field)}},  // /${path}\n`
      : [],
  );
  if (periods.length === 0) return ["constexpr persist::Periods periods = {nullptr, 0};"];
  return [
    `constexpr persist::Period periodRows[] ESPALIER_FLASH = {\n${periods.join("")}};
constexpr persist::Periods periods = {periodRows, ${periods.length}};`,
  ];
}

/** The memory of the histories, and the headers in espalier/live that it needs. */
export function historyTable(rows: readonly Row[]): { definitions: string[]; count: number; headers: string[] } {
  const headers = new Set(["saved_history"]);
  const memory: string[] = [];
  const entries = rows.flatMap(({ field, offset }, index) => {
    if (!field?.meta.history) return [];
    const { history: size, historyInterval: seconds = 10 } = field.meta;
    const isSaved = hasSavedHistory(field);
    const isDaily = isSaved && seconds === DAY_SECONDS;
    memory.push(`float samples${index}[${size}];`);
    if (isDaily) headers.add("zone_offset");
    if (isSaved)
      memory.push(`SavedHistory saved${index} = {${persistSeconds(field)}, ${isDaily ? "zoneOffsetAt" : "nullptr"}};`);
    const saved = isSaved ? `&saved${index}` : "nullptr";
    return `    {&fields[${index}], samples${index}, ${saved}, ${seconds * 1000}, ${size}, ${offset}},\n`;
  });
  const definitions = entries.length > 0 ? [memory.join("\n"), `History histories[] = {\n${entries.join("")}};`] : [];
  return { definitions, count: entries.length, headers: [...headers] };
}
