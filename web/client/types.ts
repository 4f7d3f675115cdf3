/** The firmware's modules. The build fills this in from the schemas, in `.pio/espalier/modules.d.ts`. */
// biome-ignore lint/suspicious/noEmptyInterface: only an interface can be added to
export interface Modules {}

export interface ClientOptions {
  /** The device, as in "http://192.168.1.20". Left out, it is the one that served the page. */
  url?: string;
  /** From a login, or an API token. */
  token?: string;
}

/** A module's settings, with the tag that names this version of them. */
export interface Settings<M extends ModuleName> {
  value: Config<M>;
  etag: string;
}

/** How a secret reads. Writing it back leaves the secret unchanged. */
export interface Secret {
  set: boolean;
  /** In a write of an array: the position of the stored item whose secret this is. Send it with the `etag`. */
  from?: number;
}

/** What a module has, and an item too. */
interface AnyParts {
  config: Record<string, unknown>;
  state: Record<string, unknown>;
  commands: Record<string, { args: Record<string, unknown>; result: unknown }>;
}

interface AnyModule extends AnyParts {
  collections: Record<string, AnyParts>;
  logs: Record<string, Record<string, unknown>>;
}

/** Without the generated declarations, every name passes. */
type Known = keyof Modules extends never ? Record<string, AnyModule> : Modules;

type Part<M, Key extends keyof AnyModule> = M extends keyof Known
  ? Known[M] extends Record<Key, infer T>
    ? T
    : never
  : never;

export type ModuleName = keyof Known & string;
export type Config<M extends ModuleName> = Part<M, "config">;
export type State<M extends ModuleName> = Part<M, "state">;
type Filled<T> = T extends Record<string, never> ? unknown : T;
type Both<M extends ModuleName> = Filled<Config<M>> & Filled<State<M>>;
export type Values<M extends ModuleName> = string extends keyof Part<M, "collections">
  ? Both<M>
  : Omit<Both<M>, CollectionName<M>> & { [C in CollectionName<M>]: Item<M, C>[] };
export type CommandName<M extends ModuleName> = keyof Part<M, "commands"> & string;
export type Args<M extends ModuleName, C extends CommandName<M>> = Part<M, "commands">[C] extends { args: infer T }
  ? T
  : never;
export type Outcome<M extends ModuleName, C extends CommandName<M>> = Part<M, "commands">[C] extends { result: infer T }
  ? T
  : never;

export type CollectionName<M extends ModuleName> = [Part<M, "collections">] extends [never]
  ? never
  : keyof Part<M, "collections"> & string;
type ItemPart<M, C, Key extends keyof AnyParts> =
  Part<M, "collections"> extends Record<C & string, Record<Key, infer T>> ? T : never;
/** An item's settings, without its id. */
export type ItemConfig<M extends ModuleName, C extends CollectionName<M>> = ItemPart<M, C, "config">;
export type ItemState<M extends ModuleName, C extends CollectionName<M>> = ItemPart<M, C, "state">;
export type ItemCommands<M extends ModuleName, C extends CollectionName<M>> = ItemPart<M, C, "commands">;
export type Item<M extends ModuleName, C extends CollectionName<M>> = { id: number } & Filled<ItemConfig<M, C>> &
  Filled<ItemState<M, C>>;

export type LogName<M extends ModuleName> = [Part<M, "logs">] extends [never] ? never : keyof Part<M, "logs"> & string;
/** `time` is Unix milliseconds, or null when the device did not know it. */
export type LogEntry<M extends ModuleName, L extends LogName<M>> = {
  seq: number;
  time: number | null;
} & (Part<M, "logs"> extends Record<L, infer T> ? T : never);

export interface LogStatus {
  /** Of the filesystem, at the last try to store an entry. */
  status: "ok" | "full" | "missing" | "failing";
  /** Entries that could not be stored, since the start or the last clearing. */
  lost: number;
}

type IsSecret<T> = [T, Secret] extends [Secret, T] ? true : false;

/** A value as it is written whole. What is left out takes its default, or is refused when it has none. */
export type Input<T> =
  IsSecret<T> extends true
    ? string | Secret
    : T extends readonly (infer Item)[]
      ? Input<Item>[]
      : T extends object
        ? { [Key in keyof T]?: Input<T[Key]> }
        : T;

/** A JSON Merge Patch: what is left out stays, and `null` resets. */
export type Patch<T> =
  IsSecret<T> extends true
    ? string | Secret
    : T extends readonly unknown[]
      ? Input<T>
      : T extends object
        ? { [Key in keyof T]?: Patch<T[Key]> | null }
        : T;

export interface Info {
  name: string;
  version: string;
  chip: string;
  /** Seconds. */
  uptime: number;
  memory: { free: number; largestBlock: number };
  schemaHash: string;
  role: "guest" | "viewer" | "admin";
  restartNeeded: boolean;
  storage: {
    status: "ok" | "recovered" | "lost";
    /** Bytes. */
    used: number;
    size: number;
    damagedCopy: boolean;
    /** Saves of values with `persist` fail. */
    unsaved?: true;
    rejected: string[];
  };
  /** By path, such as "garden/runs". Only a firmware with logs has it. */
  logs?: Record<string, LogStatus>;
  modules: Record<string, { started: boolean; error?: string }>;
}
