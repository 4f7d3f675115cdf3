import type { FieldSchema, ModuleSchema } from "../../web/client/schema.ts";
import type { Info } from "../../web/client/types.ts";
import { isJsonObject, type Json, type JsonObject } from "../schema/model.ts";
import type { Connection } from "./connection.ts";
import { readInfo } from "./info.ts";

/** A field of `/api/schema`. */
export interface Setting extends FieldSchema {
  perDevice?: boolean;
  properties?: Record<string, Setting>;
  items?: Setting;
}

/** What a device is and holds at one moment. */
export interface Snapshot {
  info: Info;
  /** An object with a member for each module that has settings. */
  schema: Setting;
  config: JsonObject;
  etag?: string;
}

export const takes = ({ type }: Setting, kind: string): boolean => [type].flat().includes(kind);

/** A member or an item. A setting may be called `constructor`, so only an object's own count. */
export function partOf(value: Json | undefined, name: string): Json | undefined {
  const isWhole = isJsonObject(value) || Array.isArray(value);
  return isWhole && Object.hasOwn(value, name) ? (value as JsonObject)[name] : undefined;
}

/** By hash, since a fleet has few firmwares and this is the largest answer. */
const schemas = new Map<string, Setting>();

async function readSchema(connection: Connection): Promise<Setting> {
  const modules = await connection.json<Record<string, ModuleSchema>>("GET", "/api/schema");
  const configs = Object.entries(modules).flatMap(([name, { config }]) => (config ? [[name, config]] : []));
  return { type: "object", properties: Object.fromEntries(configs) };
}

export async function takeSnapshot(connection: Connection): Promise<Snapshot> {
  const info = await readInfo(connection);
  const schema = schemas.get(info.schemaHash) ?? (await readSchema(connection));
  schemas.set(info.schemaHash, schema);
  const answer = await connection.send("GET", "/api/config");
  return { info, schema, config: connection.parse(answer), etag: answer.headers.etag };
}
