import type { Client } from "./client.ts";
import { valueAt } from "./paths.ts";
import { DeviceError, type ReadOptions, type WriteOptions } from "./request.ts";
import type { CollectionName, Input, Item, ItemCommands, ItemConfig, ModuleName, Patch } from "./types.ts";

type Member<Command, Key extends string> = Command extends Record<Key, infer T> ? T : never;
/** Arguments may be left out when none is required. */
type CallParameters<Args> =
  Record<string, never> extends Args ? [args?: Args, options?: ReadOptions] : [args: Args, options?: ReadOptions];

/** The items of one collection. `etag` is that of the module's settings. Every method rejects with a `DeviceError`. */
export interface Collection<M extends ModuleName, C extends CollectionName<M>> {
  /** In the owner's order. */
  list(options?: ReadOptions): Promise<Item<M, C>[]>;
  get(id: number, options?: ReadOptions): Promise<Item<M, C>>;
  /** The device gives the id. After a failure with status 0 the item may exist: look before adding it again. */
  add(config?: Input<ItemConfig<M, C>>, options?: WriteOptions): Promise<Item<M, C>>;
  /** Changes the settings that `patch` names; `null` resets one. */
  update(id: number, patch: Patch<ItemConfig<M, C>>, options?: WriteOptions): Promise<Item<M, C>>;
  /** What `config` leaves out returns to its default, secrets excepted. */
  replace(id: number, config: Input<ItemConfig<M, C>>, options?: WriteOptions): Promise<Item<M, C>>;
  remove(id: number, options?: WriteOptions): Promise<void>;
  /** Puts an item at `position`, counted from 0, or at the nearest end. */
  move(id: number, position: number, options?: WriteOptions): Promise<void>;
  call<Name extends keyof ItemCommands<M, C> & string>(
    id: number,
    command: Name,
    ...rest: CallParameters<Member<ItemCommands<M, C>[Name], "args">>
  ): Promise<Member<ItemCommands<M, C>[Name], "result">>;
}

const MOVE_ATTEMPTS = 3;

/** It is no method of the client, so that a bundle without collections leaves it out. */
export function collectionOf<M extends ModuleName, C extends CollectionName<M>>(
  client: Client,
  module: M,
  name: C,
): Collection<M, C> {
  const path = `${module}/${name}`;
  const { request } = client;

  // The order is written with the whole list, so the tag keeps that from undoing what another has changed meanwhile.
  const move = async (id: number, position: number, options: WriteOptions = {}, tried = 1): Promise<void> => {
    const { value, etag } = await client.config(module, { signal: options.signal });
    const items = (valueAt(value, name) ?? []) as { id: number }[];
    const item = items.find((one) => one.id === id);
    if (!item) throw new DeviceError(404, "not_found", "there is no such item", `${path}/${id}`);
    const list = items.filter((one) => one !== item);
    list.splice(Math.max(position, 0), 0, item);
    try {
      await request("PATCH", `config/${module}`, { ...options, etag: options.etag ?? etag, body: { [name]: list } });
    } catch (error) {
      if ((error as DeviceError).status !== 412 || options.etag || tried === MOVE_ATTEMPTS) throw error;
      await move(id, position, options, tried + 1);
    }
  };

  return {
    list: (options) => request("GET", path, options),
    get: (id, options) => request("GET", `${path}/${id}`, options),
    add: (body, options) => request("POST", path, { ...options, body: body ?? {} }),
    update: (id, body, options) => request("PATCH", `${path}/${id}`, { ...options, body }),
    replace: (id, body, options) => request("PUT", `${path}/${id}`, { ...options, body }),
    remove: async (id, options) => void (await request("DELETE", `${path}/${id}`, options)),
    move: (id, position, options) => move(id, position, options),
    call: (id, command, ...[args = {}, options]) =>
      request("POST", `${path}/${id}/${command}`, { ...options, body: args }),
  };
}
