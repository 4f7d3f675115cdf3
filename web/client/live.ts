import { type Changes, type ItemJoiner, joinItems } from "./live-items.ts";
import { type Tree, valueAt, withValue } from "./paths.ts";
import { send } from "./request.ts";
import { keepOpen, type Message } from "./socket.ts";
import type { ClientOptions, Info, ModuleName, Settings, State } from "./types.ts";

/** The recent values of a number in `state`. */
export interface History {
  /** Oldest first; `null` where there was no value. */
  samples: (number | null)[];
  /** Milliseconds between samples. */
  interval: number;
  /** When the last sample was taken, by `Date.now()`. */
  time: number;
}

/** What is known of the device. It is never changed: a change makes a new one, which shares the parts that stayed. */
export interface Snapshot {
  /**
   * `full`: the device has no room for one more client. `locked`: it wants a token, or another one.
   * Unless `online`, the rest is the last that was known.
   */
  status: "connecting" | "online" | "offline" | "full" | "locked";
  info?: Info;
  /** A collection is an array here, and in `state` an object by id. */
  config: { [M in ModuleName]?: Settings<M> };
  state: { [M in ModuleName]?: State<M> };
  /** By module and path, as in "thermostat/temperature" or "garden/zones/3/flow". */
  history: Record<string, History>;
}

export interface Live {
  readonly snapshot: Snapshot;
  /** Calls `listener` now and after every change, until the returned function is called. */
  subscribe(listener: (snapshot: Snapshot) => void): () => void;
  /** Passes on the messages that modules add. Each connection begins with `{type: "synced"}`, and repeats them. */
  onMessage(listener: (message: Message) => void): () => void;
  close(): void;
}

type Samples = Omit<History, "time"> & { module: string; path: string; size: number; age: number; replace?: true };
type CoreMessage =
  { type: "info"; info: Info } | Changes | ({ type: "history" } & Samples) | { type: "synced" | "beat" };

const blank: Snapshot = { status: "connecting", config: {}, state: {}, history: {} };

function applied(tree: unknown, module: string, changes: Changes["changes"]): Tree {
  return changes.reduce((next, [path, value]) => withValue(next, `${module}/${path}`, value), tree as Tree);
}

function appended(all: Snapshot["history"], message: Samples): typeof all {
  const { module, path, samples, size, interval, age, replace } = message;
  const key = `${module}/${path}`;
  const kept = [...((!replace && all[key]?.samples) || []), ...samples].slice(-size);
  return { ...all, [key]: { samples: kept, interval, time: Date.now() - age } };
}

function listen<Listener>(listeners: Set<Listener>, listener: Listener): () => void {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

/** Follows a device over `/ws`, and connects again whenever it has been away. */
export const connect = (options?: ClientOptions): Live => followDevice(options, joinItems);

/** Without `makeJoiner`, it is for a firmware that has no collections, and their code stays out of the bundle. */
export function followDevice({ url = "", token }: ClientOptions = {}, makeJoiner?: () => ItemJoiner): Live {
  const base = (url || location.origin).replace(/\/+$/, "");
  const subscribers = new Set<(snapshot: Snapshot) => void>();
  const receivers = new Set<(message: Message) => void>();
  let snapshot = blank;
  // A connection's first messages, and the parts of one version of the settings, are shown only when whole.
  let next = blank;
  let settings: Tree = {};
  let join = makeJoiner?.();

  const publish = (value: Snapshot): void => {
    if (value === snapshot) return;
    snapshot = value;
    for (const subscriber of subscribers) subscriber(value);
  };
  const changeFor = (message: CoreMessage): Partial<Snapshot> | undefined => {
    if (message.type === "info") return { info: message.info };
    if (message.type === "synced") return { status: "online" };
    if (message.type === "history") return { history: appended(next.history, message) };
    if (message.type !== "config" && message.type !== "state") return undefined;
    const { module, etag, changes, history = next.history } = { ...message, ...join?.(message, next.history) };
    if (message.type === "state") return { state: applied(next.state, module, changes), history };
    settings = applied(settings, module, changes);
    return etag ? { config: withValue(next.config, module, { value: valueAt(settings, module), etag }) } : undefined;
  };

  const setStatus = (status: Snapshot["status"]): void => {
    if (status !== snapshot.status) publish({ ...snapshot, status });
  };
  // A browser does not tell why a handshake has failed, so a plain request has to.
  const findOutWhy = async (): Promise<void> => {
    const failure = await send(`${base}/api/info`, "GET", { token }).catch((error) => error);
    if (next.status !== "online" && snapshot.status !== "full")
      setStatus(failure.status === 401 || failure.status === 403 ? "locked" : "offline");
  };

  const query = token ? `?access_token=${encodeURIComponent(token)}` : "";
  const close = keepOpen(`${base.replace(/^http/i, "ws")}/ws${query}`, {
    message(message) {
      const change = changeFor(message as CoreMessage);
      if (change) next = { ...next, ...change };
      if (next.status === "online") publish(next);
      if (!/^(info|config|state|history|beat)$/.test(message.type)) for (const receive of receivers) receive(message);
    },
    drop(full) {
      const wasRefused = !full && next === blank;
      next = blank;
      settings = {};
      join = makeJoiner?.();
      // Until the reason is known, a first connection stays "connecting" and a locked one "locked".
      if (!wasRefused || snapshot.status === "full") setStatus(full ? "full" : "offline");
      if (wasRefused) findOutWhy();
    },
  });

  return {
    get snapshot() {
      return snapshot;
    },
    subscribe(listener) {
      listener(snapshot);
      return listen(subscribers, listener);
    },
    onMessage: (listener) => listen(receivers, listener),
    close,
  };
}
