import type { FieldSchema, ModuleSchema } from "../../web/client/schema.ts";
import type { Info } from "../../web/client/types.ts";
import { isJsonObject, type Json, type JsonObject } from "../schema/model.ts";
import type { Connection } from "./connection.ts";
import { readInfo } from "./info.ts";

/** A field of `/api/schema`. */
export interface Setting extends FieldSchema {
  perDevice?: boolean;
  /** On a collection's list: the member that names an item. */
  label?: string;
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

/** The setting at a path, in which an item is named by any number. */
export const settingAt = (schema: Setting, path: string): Setting | undefined =>
  path.split("/").reduce<Setting | undefined>((outer, name) => outer?.items ?? outer?.properties?.[name], schema);

/** The lists of all collections, by paths such as "garden/zones". */
export function collectionsIn({ properties = {} }: Setting): Map<string, Setting> {
  const settings = Object.entries(properties).flatMap(([module, config]) =>
    Object.entries(config.properties ?? {}).map(([name, setting]) => [`${module}/${name}`, setting] as const),
  );
  return new Map(settings.filter(([, setting]) => setting.collection));
}

/** Whether the device, given `written`, would then answer with `stored`. */
export function sameValue(setting: Setting, written: Json | undefined, stored: Json | undefined): boolean {
  const { items, properties } = setting;
  // The schema does not tell the default of what only administrators may read.
  if (written === undefined && setting.access === "admin" && !setting.optional) return true;
  const value = written === undefined ? (setting.default as Json | undefined) : written;
  if (items && Array.isArray(value) && Array.isArray(stored)) {
    const isThere = (item: Json, index: number): boolean =>
      setting.uniqueItems ? stored.includes(item) : sameValue(items, item, stored[index]);
    return value.length === stored.length && value.every(isThere);
  }
  if (properties && isJsonObject(stored) && value !== null && (value !== undefined || !setting.optional))
    return Object.entries(properties).every(([name, one]) => sameValue(one, partOf(value, name), partOf(stored, name)));
  return value === stored;
}

/** By hash, since a fleet has few firmwares and this is the largest answer. */
const schemas = new Map<string, Setting>();

async function readSchema(connection: Connection): Promise<Setting> {
  const modules = await connection.json<Record<string, ModuleSchema>>("GET", "/api/schema");
  for (const { config, collections = {} } of Object.values(modules))
    for (const [name, { label }] of Object.entries(collections))
      Object.assign(config?.properties?.[name] ?? {}, { label });
  const configs = Object.entries(modules).flatMap(([name, { config }]) => (config ? [[name, config]] : []));
  return { type: "object", properties: Object.fromEntries(configs) };
}

export async function schemaOf(connection: Connection, { schemaHash }: Info): Promise<Setting> {
  const schema = schemas.get(schemaHash) ?? (await readSchema(connection));
  schemas.set(schemaHash, schema);
  return schema;
}

export async function takeSnapshot(connection: Connection): Promise<Snapshot> {
  const info = await readInfo(connection);
  const schema = await schemaOf(connection, info);
  const answer = await connection.send("GET", "/api/config");
  return { info, schema, config: connection.parse(answer), etag: answer.headers.etag };
}
