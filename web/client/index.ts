/// <reference path="./virtual.d.ts" />
import { type RequestOptions, send } from "./request.ts";
import type { Args, CommandName, Config, Info, Input, ModuleName, Outcome, Patch, Values } from "./types.ts";

export { connect, type History, type Live, type Snapshot } from "./live.ts";
export { DeviceError } from "./request.ts";
export type * from "./schema.ts";
export type { Message } from "./socket.ts";
export type * from "./types.ts";

/** The firmware's modules. The build fills this in from the schemas, in `.pio/espalier/modules.d.ts`. */
// biome-ignore lint/suspicious/noEmptyInterface: only an interface can be added to
export interface Modules {}

export interface ClientOptions {
  /** The device, as in "http://192.168.1.20". Left out, it is the one that served the page. */
  url?: string;
}

/** A module's settings, with the tag that names this version of them. */
export interface Settings<M extends ModuleName> {
  value: Config<M>;
  etag: string;
}

type ReadOptions = Pick<RequestOptions, "signal">;
type WriteOptions = Pick<RequestOptions, "signal" | "etag">;

/** Every method rejects with a `DeviceError`. */
export interface Client {
  info(options?: ReadOptions): Promise<Info>;
  /** Settings and state together. */
  values<M extends ModuleName>(module: M, options?: ReadOptions): Promise<Values<M>>;
  config<M extends ModuleName>(module: M, options?: ReadOptions): Promise<Settings<M>>;
  /** Changes the settings that `patch` names; `null` resets one. */
  update<M extends ModuleName>(module: M, patch: Patch<Config<M>>, options?: WriteOptions): Promise<Settings<M>>;
  /** What `config` leaves out returns to its default, secrets excepted. */
  replace<M extends ModuleName>(module: M, config: Input<Config<M>>, options?: WriteOptions): Promise<Settings<M>>;
  /** Returns to factory values. */
  reset<M extends ModuleName>(module: M, options?: WriteOptions): Promise<Settings<M>>;
  call<M extends ModuleName, C extends CommandName<M>>(
    module: M,
    command: C,
    ...rest: Record<string, never> extends Args<M, C>
      ? [args?: Args<M, C>, options?: ReadOptions]
      : [args: Args<M, C>, options?: ReadOptions]
  ): Promise<Outcome<M, C>>;
}

/** A client for a browser or for Node. */
export function createClient({ url = "" }: ClientOptions = {}): Client {
  const api = `${url.replace(/\/+$/, "")}/api`;
  const answerOf = async <T>(path: string, method: string, options?: RequestOptions): Promise<T> =>
    (await send<T>(`${api}/${path}`, method, options)).value;
  return {
    info: (options) => answerOf("info", "GET", options),
    values: (module, options) => answerOf(module, "GET", options),
    config: (module, options) => send(`${api}/config/${module}`, "GET", options),
    update: (module, body, options) => send(`${api}/config/${module}`, "PATCH", { ...options, body }),
    replace: (module, body, options) => send(`${api}/config/${module}`, "PUT", { ...options, body }),
    reset: (module, options) => send(`${api}/config/${module}`, "DELETE", options),
    call: (module, command, ...[args = {}, options]) =>
      answerOf(`${module}/${command}`, "POST", { ...options, body: args }),
  };
}
