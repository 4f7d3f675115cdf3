import { z } from "zod";

export { z };

/** `null` stands for a value that is not set. */
type ShowIfValue = boolean | number | string | null;

/** What `.meta()` takes on a field. On a group, `hidden`, `access`, `needsRestart` and `perDevice` cover all of it. */
export interface FieldMeta {
  title?: string;
  description?: string;
  /** Names the C++ type of an object or an enum. Fields with the same `id` share the type. */
  id?: string;
  unit?: string;
  /** The step of the form's control. `.multipleOf()` is the check. */
  step?: number;
  /** The titles of an enum's options, of flags or of pins. */
  labels?: Record<string, string>;
  /** A string that can be written but reads as `{"set": true}`. */
  secret?: boolean;
  /** Left out of forms and lists. It can still be read and written. */
  hidden?: boolean;
  /** The app shows it only while each of these members of the same object has this value, or one of these values. */
  showIf?: Record<string, ShowIfValue | readonly ShowIfValue[]>;
  /** How many samples of a number in `state` the device keeps for a chart. */
  history?: number;
  /** Seconds between those samples; 10 if left out. */
  historyInterval?: number;
  /**
   * Seconds: the state or the setting is saved at most that often, and before a restart or an update. `true` is 300.
   * `false`: it is in RAM only. On a group it covers the members that have none of their own.
   */
  persist?: number | boolean;
  /** The setting takes effect at the next start. */
  needsRestart?: boolean;
  /**
   * Who may read it; `viewer` if left out. Only an administrator writes. With `device`, a member of `config` is stored
   * but is no setting: C++ alone sees it, and only a factory reset clears it.
   */
  access?: "viewer" | "admin" | "device";
  /** Belongs to one device, like its name or address, and is not to be cloned to others. */
  perDevice?: boolean;
  /** Home Assistant's class of a number, or of a boolean in `state`, where the unit does not tell: `humidity`, `door`. */
  deviceClass?: string;
  /** How Home Assistant keeps statistics of a number in `state`. */
  stateClass?: "measurement" | "total" | "total_increasing";
  /** Earlier names of a setting, of saved state or of a group, under which a value may be stored. */
  formerly?: string | string[];
}

declare module "zod" {
  interface GlobalMeta extends FieldMeta {}
}

export interface CommandDefinition extends Pick<FieldMeta, "title" | "description" | "hidden"> {
  args?: z.ZodObject;
  result?: z.ZodObject;
  /** Who may call it; `admin` if left out. */
  access?: "public" | "viewer" | "admin";
  /** The app asks before it calls. */
  confirm?: boolean;
  /** It runs from `loop()`, where it may `delay()`, and not in the request. */
  slow?: boolean;
}

const commandBrand = Symbol.for("espalier.command");

export type Command = CommandDefinition & { readonly [commandBrand]: true };

/** A command is the `z.object` of its arguments, or a `command()`. A plain object makes a group of commands. */
export interface Commands {
  [name: string]: z.ZodObject | Command | Commands;
}

export interface CollectionDefinition extends Pick<FieldMeta, "title" | "description" | "formerly"> {
  /** The most items, up to 250. Each takes its RAM from the start. */
  max: number;
  /** The string in `config` by which people know an item. */
  label?: string;
  /** An item's settings. One without a default has to be given when the item is added. */
  config?: z.ZodObject;
  state?: z.ZodObject;
  commands?: Commands;
}

const collectionBrand = Symbol.for("espalier.collection");

export type Collection = CollectionDefinition & { readonly [collectionBrand]: true };

export interface LogDefinition extends Pick<FieldMeta, "title" | "description" | "hidden"> {
  /** How many of the newest entries are kept, up to 100,000. They take room on the filesystem, and none in RAM. */
  keep: number;
  /** Numbers, strings, booleans, enums, and arrays of those. The device adds `seq` and `time`. */
  entry: z.ZodObject;
  /** Who may read it; `viewer` if left out. Only an administrator clears it. */
  access?: "viewer" | "admin";
}

const logBrand = Symbol.for("espalier.log");

export type Log = LogDefinition & { readonly [logBrand]: true };

/** What a module needs of a board's build. The build and `espalier doctor` check it. */
export interface ModuleNeeds {
  /** The Arduino framework. A text says what firmware for ESP-IDF does in its place, after "and". */
  arduino?: boolean | string;
  /** A filesystem on the device. */
  filesystem?: boolean;
  /** Room for a second firmware. */
  ota?: boolean;
  /** Components that it is compiled with under `idf.py`, where the project has them. */
  idfComponents?: string[];
}

export interface ModuleDefinition {
  title?: string;
  description?: string;
  /** Modules that are enabled with this one, and start before it. */
  requires?: string[];
  needs?: ModuleNeeds;
  /** The module gives out bearer tokens and checks them, which the OpenAPI document then says. */
  authenticates?: boolean;
  /** `DELETE /api/config` leaves this module's settings, as it must for those by which the device is reached. */
  keepOnReset?: boolean;
  /** Stored and writable. Every setting needs a default, or is optional. */
  config?: z.ZodObject;
  /** Live and read-only. */
  state?: z.ZodObject;
  commands?: Commands;
  /** Lists of things that the owner adds, names and removes. */
  collections?: Record<string, Collection>;
  /** Records of what has happened, which outlive restarts. */
  logs?: Record<string, Log>;
}

/** The default export of a module's `schema.ts`. */
export function defineModule<const Definition extends ModuleDefinition>(definition: Definition): Definition {
  return definition;
}

/** A command with a title, a result or a confirmation. */
export function command<const Definition extends CommandDefinition>(definition: Definition): Definition & Command {
  return { ...definition, [commandBrand]: true };
}

/** A list of items, each with an id and its own settings, state and commands. */
export function collection<const Definition extends CollectionDefinition>(
  definition: Definition,
): Definition & Collection {
  return { ...definition, [collectionBrand]: true };
}

/** Entries that the firmware appends, of which the newest are kept. */
export function log<const Definition extends LogDefinition>(definition: Definition): Definition & Log {
  return { ...definition, [logBrand]: true };
}

/** The id of an item in a collection of the same module. */
export function ref(collectionName: string): z.ZodInt {
  return z.int().min(1).max(65_535).meta({ ref: collectionName });
}

/** A colour as "#rrggbb". In C++ it is an `espalier::Color`. */
export function color(): z.ZodString {
  return z
    .string()
    .regex(/^#[0-9a-fA-F]{6}$/, "a colour such as #ff8800")
    .meta({ format: "color" });
}

/**
 * A string of at most `maxBytes` bytes of UTF-8, such as `utf8(32)` for an SSID.
 * `z.string().max(32)` counts characters, and so reserves four times the memory.
 */
export function utf8(maxBytes: number): z.ZodString {
  const fits = (text: string): boolean => new TextEncoder().encode(text).length <= maxBytes;
  return z
    .string()
    .max(maxBytes)
    .refine(fits, { error: `Too big: expected at most ${maxBytes} bytes`, params: { espalierMaxBytes: maxBytes } });
}

/** A time of day as "06:30". In C++ it is an `espalier::TimeOfDay`. */
export function timeOfDay(): z.ZodString {
  return z
    .string()
    .regex(/^([01]\d|2[0-3]):[0-5]\d$/, "a time of day such as 06:30")
    .meta({ format: "time-of-day" });
}

/** A moment in Unix milliseconds, up to the end of the year 9999, or `null`. */
export function timestamp(): z.ZodNullable<z.ZodInt> {
  return z.int().min(0).max(253_402_300_799_999).meta({ format: "timestamp" }).nullable();
}

type Flags<Option extends string> = z.ZodArray<z.ZodEnum<{ [Name in Option]: Name }>>;

/** Any of these options, as an array without repeats. In C++ it is an `espalier::Flags`. */
export function flags<const Option extends string>(options: readonly Option[]): Flags<Option> {
  if (!z.array(z.string()).min(1).safeParse(options).success)
    throw new Error('flags() takes a list such as ["a", "b"]');
  const hasNoRepeats = (chosen: readonly Option[]): boolean => new Set(chosen).size === chosen.length;
  return z
    .array(z.enum(options))
    .max(options.length)
    .refine(hasNoRepeats, { error: "Invalid input: expected no repeats", params: { espalierNoRepeats: true } })
    .meta({ format: "flags" }) as Flags<Option>;
}

/** Any days of the week, as in `["mon", "wed"]`. In C++ it is an `espalier::Weekdays`. */
export function weekdays(): Flags<"mon" | "tue" | "wed" | "thu" | "fri" | "sat" | "sun"> {
  return flags(["mon", "tue", "wed", "thu", "fri", "sat", "sun"]).meta({ format: "weekdays" });
}

/** The number of a pin that the chip can use as an input or, with `output`, as an output. No two settings share one. */
export function gpio(options: { output?: boolean } = {}): z.ZodInt {
  const parsed = z.strictObject({ output: z.boolean().optional() }).safeParse(options);
  if (!parsed.success) throw new Error("gpio() takes { output: true } or nothing");
  return z
    .int()
    .min(0)
    .max(63)
    .meta({ format: parsed.data.output ? "gpio-output" : "gpio" });
}
