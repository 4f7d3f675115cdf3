import { UserError } from "../system/errors.ts";
import { readText } from "../system/read-text.ts";
import { formatSize, parseSize } from "../system/sizes.ts";

interface Row {
  line: number;
  name: string;
  type: string;
  subtype: string;
  offset: string;
  size: string;
  flags: string;
}

const FORM = "write each row as name, type, subtype, offset, size: spiffs, data, spiffs, 0x290000, 0x160000";
const FILESYSTEM_SUBTYPES = { fat: 0x81, spiffs: 0x82, littlefs: 0x83 };
/** Two sectors. */
const SIZE_MIN = 8192;
const SIZE_MAX = 256 * 1024 * 1024;

function isKind(field: string, name: string, code: number): boolean {
  return field.toLowerCase() === name || parseSize(field) === code;
}

function holdsFilesystem({ type, subtype }: Row): boolean {
  return isKind(type, "data", 1) && Object.entries(FILESYSTEM_SUBTYPES).some((kind) => isKind(subtype, ...kind));
}

/** A spreadsheet may have put quotes around the cells, and semicolons or tabs between them. */
function cellsOf(line: string): string[] {
  const text = line.replaceAll('"', "");
  if (/^\s*(#|sep=.$|```)/.test(text)) return [];
  const separator = [",", ";", "\t"].find((candidate) => text.split(candidate).length >= 5) ?? ",";
  const all = text.split(separator);
  const cells = all.length < 5 ? all : [...all.slice(0, 4), ...all.slice(4).join().replace(/#.*/, "").split(",")];
  return cells.map((cell) => cell.trim());
}

function rowsOf(text: string, csvPath: string): Row[] {
  return text.split("\n").flatMap((content, index) => {
    const cells = cellsOf(content);
    if (cells.every((cell) => cell === "")) return [];
    const [name = "", type = "", subtype = "", offset = "", size, flags = ""] = cells;
    if (name.toLowerCase() === "name" && type.toLowerCase() === "type") return [];
    if (size === undefined) throw new UserError(`line ${index + 1} of ${csvPath} has fewer than five fields`, FORM);
    return [{ line: index + 1, name, type, subtype, offset, size, flags }];
  });
}

function numberIn(row: Row, field: "offset" | "size", csvPath: string): number {
  const value = parseSize(row[field].replace(/^-/, ""));
  if (value !== undefined) return value;
  throw new UserError(
    `line ${row.line} of ${csvPath} gives partition "${row.name}" the ${field} ${JSON.stringify(row[field])}`,
    "write a number of bytes, such as 1441792, 0x160000 or 1408K",
  );
}

/** ESP-IDF reads a negative size as the address where the partition ends, so the offsets up to it then count. */
function sizeOf(wanted: Row, rows: readonly Row[], csvPath: string): number {
  if (!wanted.size.startsWith("-")) return numberIn(wanted, "size", csvPath);
  let start = 0;
  let end = 0x9000;
  for (const row of rows.slice(0, rows.indexOf(wanted) + 1)) {
    if (row.subtype.toLowerCase() === "primary") continue;
    const alignment = isKind(row.type, "app", 0) ? 0x10000 : 0x1000;
    start = row.offset ? numberIn(row, "offset", csvPath) : Math.ceil(end / alignment) * alignment;
    end = numberIn(row, "size", csvPath) + (row.size.startsWith("-") ? 0 : start);
  }
  return end - start;
}

/** PlatformIO takes the last filesystem, even where that is a few sectors for something else. */
function refuseSize(row: Row, size: number, others: readonly Row[], csvPath: string): UserError {
  const place = `partition "${row.name}" (line ${row.line} of ${csvPath})`;
  if (size > SIZE_MAX) return new UserError(`${place} has ${formatSize(size)}, which is more than 256 MB`, FORM);
  const problem = `${place} has ${formatSize(size)}, and a filesystem needs at least ${formatSize(SIZE_MIN)}`;
  const earlier = others.findLast(({ line }) => line < row.line);
  if (!earlier) return new UserError(problem, "make it larger, or embed the app");
  return new UserError(
    problem,
    `to use "${earlier.name}", put its row last, or give "${row.name}" a subtype of its own, such as 0x40`,
    ["the image goes to the last row of subtype spiffs, littlefs or fat"],
  );
}

/**
 * The partition of this name in an ESP-IDF partition table, or else the one that PlatformIO flashes: the last `data`
 * row of subtype `spiffs`, `fat` or `littlefs`. In place of a name, clues prefer a row, if the table has it.
 */
export function readFilesystemPartition(
  csvPath: string,
  wanted: string | { name?: string; sizes?: number[] } = {},
): { name: string; size: number } {
  const [name, clues] = typeof wanted === "string" ? [wanted, {}] : [undefined, wanted];
  const text = readText(csvPath, "the partition table");
  if (text.includes("\0")) {
    throw new UserError(`the partition table ${csvPath} is not text`, "name the CSV file that it was built from");
  }
  const rows = rowsOf(text, csvPath);
  const candidates = rows.filter(holdsFilesystem);
  const row =
    candidates.findLast((each) => each.name === clues.name || clues.sizes?.includes(parseSize(each.size) ?? 0)) ??
    candidates.findLast((each) => !name || each.name === name);
  if (!row) {
    const odd = rows.find(({ type }) => !/^(app|data|bootloader|partition_table|0x[\da-f]{1,2}|\d{1,3})$/i.test(type));
    if (odd) throw new UserError(`line ${odd.line} of ${csvPath} has the type ${JSON.stringify(odd.type)}`, FORM);
    const others = candidates.map((candidate) => `"${candidate.name}"`).join(" or ");
    throw new UserError(
      `${csvPath} has no filesystem partition${name ? ` named "${name}"` : ""}`,
      others ? `use ${others}` : "add a row of type data and subtype spiffs, littlefs or fat, or embed the app",
    );
  }
  // A comma inside the size, as in 1,441,792, pushes the rest of it into the flags.
  if (/^\d/.test(row.flags)) {
    throw new UserError(`line ${row.line} of ${csvPath} has ${JSON.stringify(row.flags)} after the size`, FORM);
  }
  const size = sizeOf(row, rows, csvPath);
  if (size <= 0) throw new UserError(`line ${row.line} of ${csvPath} gives partition "${row.name}" no room`, FORM);
  if (size < SIZE_MIN || size > SIZE_MAX) throw refuseSize(row, size, name ? [] : candidates, csvPath);
  return { name: row.name, size };
}

/** The names of a table's partitions of one type and subtype, each given as its name and its number. */
export function partitionsOfKind(csvPath: string, type: [string, number], subtype: [string, number]): string[] {
  return rowsOf(readText(csvPath, "the partition table"), csvPath)
    .filter((row) => isKind(row.type, ...type) && isKind(row.subtype, ...subtype))
    .map((row) => row.name);
}

/** Undefined when the table has no partition of this name. */
export function sizeOfPartition(csvPath: string, name: string): number | undefined {
  const rows = rowsOf(readText(csvPath, "the partition table"), csvPath);
  const row = rows.find((each) => each.name === name);
  return row && sizeOf(row, rows, csvPath);
}
