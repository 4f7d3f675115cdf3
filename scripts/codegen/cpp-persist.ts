import { hasSavedHistory, persistSeconds } from "../schema/model.ts";
import { wrapped } from "./cpp-constants.ts";
import { collectionRule, type Row } from "./cpp-fields.ts";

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

/** Where a value lies in the state: once, or in each slot of its collection. */
function offsetsOf({ path, offset, module }: Row, rows: readonly Row[]): string[] {
  const collection = rows.find((row) => row.collection && path.startsWith(`${row.path}/`))?.collection;
  if (!collection) return [offset];
  const rule = collectionRule(module, collection.name);
  return Array.from(
    { length: collection.max },
    (_, slot) => `${rule}.stateOffset + ${slot} * ${rule}.stateSize + ${offset}`,
  );
}

/** The memory of the histories, and the headers in espalier/live that it needs. */
export function historyTable(rows: readonly Row[]): { definitions: string[]; count: number; headers: string[] } {
  const headers = new Set(["saved_history"]);
  const memory: string[] = [];
  const entries = rows.flatMap((row, index) => {
    const { field } = row;
    if (!field?.meta.history) return [];
    const { history: size, historyInterval: seconds = 10 } = field.meta;
    const offsets = offsetsOf(row, rows);
    const isSaved = hasSavedHistory(field);
    const isDaily = isSaved && seconds === DAY_SECONDS;
    const blank = `{${persistSeconds(field)}, ${isDaily ? "zoneOffsetAt" : "nullptr"}}`;
    memory.push(`float samples${index}[${offsets.length}][${size}];`);
    if (isSaved)
      memory.push(
        `SavedHistory saved${index}[] = ${wrapped(
          offsets.map(() => blank),
          4,
        )};`,
      );
    if (isDaily) headers.add("zone_offset");
    return offsets.map((offset, slot) => {
      const saved = isSaved ? `&saved${index}[${slot}]` : "nullptr";
      return `    {&fields[${index}], samples${index}[${slot}], ${saved}, ${seconds * 1000}, ${size}, ${offset}},\n`;
    });
  });
  const definitions = entries.length > 0 ? [memory.join("\n"), `History histories[] = {\n${entries.join("")}};`] : [];
  return { definitions, count: entries.length, headers: [...headers] };
}
