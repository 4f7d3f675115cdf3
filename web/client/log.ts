import type { Client } from "./client.ts";
import type { Live } from "./live.ts";
import { failureOf, type ReadOptions } from "./request.ts";
import type { LogEntry, LogName, LogStatus, ModuleName } from "./types.ts";

/** `status` and `lost` are there only after a fault. */
export interface LogPage<M extends ModuleName, L extends LogName<M>> extends Partial<LogStatus> {
  /** Newest first. */
  entries: LogEntry<M, L>[];
}

/** One log. Every method that asks the device rejects with a `DeviceError`. */
export interface Log<M extends ModuleName, L extends LogName<M>> {
  /** The newest `limit` entries, 100 by default, whose `seq` is below `before`. */
  read(options?: ReadOptions & { limit?: number; before?: number }): Promise<LogPage<M, L>>;
  /** All entries, as a file for a spreadsheet. It takes as long as it takes, unless `signal` ends it. */
  csv(options?: ReadOptions): Promise<Blob>;
  clear(options?: ReadOptions): Promise<void>;
  /** Calls `listener` when there may be something new to read, until the returned function is called. */
  watch(live: Pick<Live, "onMessage">, listener: () => void): () => void;
}

/** It is no method of the client, so that a bundle without logs leaves it out. */
export function logOf<M extends ModuleName, L extends LogName<M>>(client: Client, module: M, name: L): Log<M, L> {
  const path = `${module}/${name}`;
  const { request, url, token } = client;
  return {
    read: ({ limit, before, signal } = {}) =>
      request("GET", `${path}?limit=${limit ?? 100}${before === undefined ? "" : `&before=${before}`}`, { signal }),
    async csv({ signal } = {}) {
      const unreachable = (): never => {
        signal?.throwIfAborted();
        throw failureOf(0);
      };
      const headers = token ? { Authorization: `Bearer ${token}` } : undefined;
      const answer = await fetch(`${url}/api/${path}?format=csv`, { headers, signal }).catch(unreachable);
      const file = await answer.blob().catch(unreachable);
      if (answer.ok) return file;
      throw failureOf(answer.status, await file.text());
    },
    clear: async (options) => void (await request("DELETE", path, options)),
    watch: (live, listener) =>
      live.onMessage((message) => {
        if (message.type === "entries" && message.module === module && message.log === name) listener();
      }),
  };
}
