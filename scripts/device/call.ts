import { isJsonObject, type Json } from "../schema/model.ts";
import { type Connection, encodePath, Refusal } from "./connection.ts";
import { belowApi, routeByLabel } from "./items.ts";

/** Whether an answer is one value's or one command's description. A group of values has no member `value`. */
const describes = (answer: Json, key: string): answer is Record<string, Json> =>
  isJsonObject(answer) && typeof answer.writable === "boolean" && key in answer;

/** Reads, sets or calls what is at `/api/<path>`. The value goes as it is typed, so the device alone judges it. */
export async function call(connection: Connection, path: string, value: string | undefined): Promise<Json> {
  try {
    return await callRoute(connection, `/api/${encodePath(belowApi(path))}`, value);
  } catch (error) {
    // The device knows an item by its id alone. After a 404 it has done nothing.
    const route = error instanceof Refusal && error.status === 404 && (await routeByLabel(connection, path));
    if (!route) throw error;
    return callRoute(connection, route, value);
  }
}

async function callRoute(connection: Connection, route: string, value: string | undefined): Promise<Json> {
  if (value !== undefined) return connection.json("POST", route, { body: Buffer.from(value || '""') });
  const answer = await connection.json<Json>("GET", route);
  return describes(answer, "args") && answer.type === "command" ? connection.json("POST", route) : answer;
}

/** A value without its description, and text without quotes, as a shell script wants them. */
export function formatAnswer(answer: Json): string {
  const value = describes(answer, "value") ? answer.value : answer;
  return typeof value === "string" ? value : JSON.stringify(value, null, 2);
}
