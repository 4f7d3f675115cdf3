import type { LogStatus } from "../../web/client/types.ts";
import type { JsonObject } from "../schema/model.ts";
import { UserError } from "../system/errors.ts";
import type { Connection } from "./connection.ts";
import { readInfo } from "./info.ts";

export interface LogRange {
  limit?: number;
  before?: number;
}

type Page = { entries: JsonObject[] } & Partial<LogStatus>;

/** It asks the device first, since a DELETE of another path would remove an item or reset settings. */
async function routeOf(connection: Connection, typed: string): Promise<string> {
  const { logs = {}, role } = await readInfo(connection);
  const wanted = typed.trim().replace(/^\/(api\/)?|\/$/g, "");
  const paths = Object.keys(logs);
  const path = paths.find((one) => one.toLowerCase() === wanted.toLowerCase());
  if (path) return `/api/${path}`;
  const fixes = [
    ...(paths.length > 0 ? [`name one of ${paths.join(", ")}`] : []),
    ...(role === "admin" ? [] : ["give the token of someone who may read it"]),
  ];
  throw new UserError(`the device shows no log at ${wanted}`, fixes.join(", or ") || "declare one; see docs/logs.md");
}

const queryOf = ({ limit, before }: LogRange, format: string): string =>
  `?format=${format}${limit ? `&limit=${limit}` : ""}${before ? `&before=${before}` : ""}`;

export async function readLog(connection: Connection, path: string, range: LogRange): Promise<Page> {
  return connection.json("GET", (await routeOf(connection, path)) + queryOf(range, "json"));
}

export async function readCsv(connection: Connection, path: string, range: LogRange): Promise<Buffer> {
  return (await connection.send("GET", (await routeOf(connection, path)) + queryOf(range, "csv"))).bytes;
}

export async function clearLog(connection: Connection, path: string): Promise<JsonObject> {
  return connection.json("DELETE", await routeOf(connection, path));
}

/** A table whose cells are JSON, so that no text can pass for another cell or row. */
export function formatLog({ entries, status = "ok", lost = 0 }: Page): string {
  const names = [...new Set(entries.flatMap(Object.keys))];
  const cell = (entry: JsonObject, name: string): string => {
    const value = entry[name];
    if (value == null) return "-";
    return name === "time" ? new Date(value as number).toISOString() : JSON.stringify(value);
  };
  const rows = [names, ...entries.map((entry) => names.map((name) => cell(entry, name)))];
  const widths = names.map((_, column) => rows.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), 0));
  const lines = rows.map((row) => row.map((text, column) => text.padEnd(widths[column] ?? 0)).join("  "));
  return [
    ...(entries.length > 0 ? lines.map((line) => line.trimEnd()) : ["no entries"]),
    ...(status === "ok" ? [] : [`warning: new entries are not stored, since the filesystem is ${status}`]),
    ...(lost > 0 ? [`warning: ${lost} could not be stored`] : []),
  ].join("\n");
}
