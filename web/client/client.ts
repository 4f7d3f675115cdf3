import { type ReadOptions, type RequestOptions, send, type WriteOptions } from "./request.ts";
import type {
  Args,
  ClientOptions,
  CommandName,
  Config,
  Info,
  Input,
  ModuleName,
  Outcome,
  Patch,
  Settings,
  Values,
} from "./types.ts";

/** Every method rejects with a `DeviceError`. */
export interface Client extends Readonly<ClientOptions> {
  /** Without a final slash. */
  readonly url: string;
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
  /** Asks any path under /api that answers with JSON or with nothing, such as a module's own route. */
  request<T = unknown>(method: string, path: string, options?: Omit<RequestOptions, "token">): Promise<T>;
}

/** A client for a browser or for Node. */
export function createClient({ url: given = "", token }: ClientOptions = {}): Client {
  const url = given.replace(/\/+$/, "");
  const ask = <T>(path: string, method: string, options?: RequestOptions): Promise<{ value: T; etag: string }> =>
    send(`${url}/api/${path}`, method, { ...options, token });
  const request = async <T>(method: string, path: string, options?: RequestOptions): Promise<T> =>
    (await ask<T>(path, method, options)).value;
  return {
    url,
    token,
    request,
    info: (options) => request("GET", "info", options),
    values: (module, options) => request("GET", module, options),
    config: (module, options) => ask(`config/${module}`, "GET", options),
    update: (module, body, options) => ask(`config/${module}`, "PATCH", { ...options, body }),
    replace: (module, body, options) => ask(`config/${module}`, "PUT", { ...options, body }),
    reset: (module, options) => ask(`config/${module}`, "DELETE", options),
    call: (module, command, ...[args = {}, options]) =>
      request("POST", `${module}/${command}`, { ...options, body: args }),
  };
}
