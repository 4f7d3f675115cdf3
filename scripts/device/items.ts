// Adds and removes one item of a collection, and finds one by its label.
import { itemsLabelled, whyNoItem } from "../schema/item-names.ts";
import type { JsonObject } from "../schema/model.ts";
import { UserError } from "../system/errors.ts";
import { choiceIn } from "../system/scalars.ts";
import { type Connection, encodePath } from "./connection.ts";
import { readInfo } from "./info.ts";
import { collectionsIn, schemaOf } from "./snapshot.ts";

/** A path as it is typed, without what may stand before the module's name. */
export const belowApi = (path: string): string => path.trim().replace(/^\/(api(\/|$))?/, "");

interface Located {
  /** As in "garden/zones". */
  collection: string;
  label?: string;
  /** The names that follow the collection's. */
  rest: string[];
}

async function locate(connection: Connection, path: string): Promise<Located | string[]> {
  const all = collectionsIn(await schemaOf(connection, await readInfo(connection)));
  const names = belowApi(path).replace(/\/$/, "").split("/");
  const collection = choiceIn(names.slice(0, 2).join("/"), [...all.keys()]);
  return collection ? { collection, label: all.get(collection)?.label, rest: names.slice(2) } : [...all.keys()];
}

/** The same methods do other things on other routes: a DELETE may reset a module. */
async function mustLocate(connection: Connection, path: string): Promise<Located> {
  const located = await locate(connection, path);
  if (!Array.isArray(located)) return located;
  const fix = located.length > 0 ? `choose from ${located.join(", ")}` : "check the device; its firmware has none";
  throw new UserError(`${belowApi(path)} is not in a collection`, fix);
}

/** The route of the item that `name` stands for. Digits are an id. */
async function routeOf(connection: Connection, { collection, label = "" }: Located, name: string): Promise<string> {
  if (/^\d+$/.test(name)) return `/api/${collection}/${name}`;
  const listed = await connection.json<JsonObject[]>("GET", `/api/${collection}`);
  const items = listed.map((item) => ({ id: item.id as number, label: item[label] }));
  const found = itemsLabelled(items, name);
  if (found.length === 1) return `/api/${collection}/${found[0]?.id}`;
  const [reason, fix] = whyNoItem(collection, items, found.length);
  throw new UserError(`${JSON.stringify(name)} ${reason}`, fix);
}

/** The route for a path that names an item by its label, if it is such a path. */
export async function routeByLabel(connection: Connection, path: string): Promise<string | undefined> {
  if (!/^[^/]+\/[^/]+\/(?!\d+(\/|$))./.test(belowApi(path))) return undefined;
  const located = await locate(connection, path);
  if (Array.isArray(located)) return undefined;
  const [name = "", ...rest] = located.rest;
  return [await routeOf(connection, located, name), ...rest.map(encodePath)].join("/");
}

/** Gives the new item. The settings go as they are typed, so the device alone judges them. */
export async function addItem(connection: Connection, path: string, settings = "{}"): Promise<JsonObject> {
  const { collection, rest } = await mustLocate(connection, path);
  if (rest.length > 0) throw new UserError("the device gives a new item its id", `write ${collection} alone`);
  return connection.json("POST", `/api/${collection}`, { body: Buffer.from(settings) });
}

/** Gives the item as it was. */
export async function removeItem(connection: Connection, path: string): Promise<JsonObject> {
  const located = await mustLocate(connection, path);
  if (located.rest.length === 0)
    throw new UserError("no item is named", `add its id or label, as in ${located.collection}/3`);
  const route = await routeOf(connection, located, located.rest.join("/"));
  const item = await connection.json<JsonObject>("GET", route);
  await connection.send("DELETE", route);
  return item;
}
