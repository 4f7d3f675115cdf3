/// <reference path="./virtual.d.ts" />
export { type Client, createClient } from "./client.ts";
export { type Collection, collectionOf } from "./collection.ts";
export { connect, type History, type Live, type Snapshot } from "./live.ts";
export { type Log, type LogPage, logOf } from "./log.ts";
export { DeviceError } from "./request.ts";
export type * from "./schema.ts";
export type { Message } from "./socket.ts";
export type * from "./types.ts";
