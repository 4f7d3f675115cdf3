import { spawnSync } from "node:child_process";
import { entriesIn } from "../storage/format.ts";

export { buildHarness } from "./build.ts";

type Word = string | number | Uint8Array;

export interface Reply {
  status: number;
  headers: Record<string, string>;
  bytes: Buffer;
  text: string;
  // biome-ignore lint/suspicious/noExplicitAny: tests look into any answer
  json: any;
  /** As the headers would state it. */
  length: number;
  /** The largest buffer that the core asked the port for. */
  borrowed: number;
  state: "open" | "done" | "later" | "broken";
}

/** An answer that can be read once the script has run. It is undefined when the power was off. */
export type Later<T> = { value: T };

const fromHex = (hex: string) => Buffer.from(hex.slice(1), "hex");
const textOf = (hex: string) => fromHex(hex).toString();

// biome-ignore lint/suspicious/noExplicitAny: the harness's JSON
type Raw = any;

function toReply({ body, headers, ...rest }: Raw): Reply {
  const text = textOf(body);
  const named = Object.entries<string>(headers).map(([name, value]) => [name.toLowerCase(), textOf(value)]);
  const reply = { ...rest, headers: Object.fromEntries(named), bytes: fromHex(body), text };
  const isJson = reply.headers["content-type"] === "application/json" && reply.state === "done" && text;
  return { ...reply, json: isJson ? JSON.parse(text) : undefined };
}

const bodyOf = (body: unknown) =>
  typeof body === "string" || body instanceof Uint8Array ? body : JSON.stringify(body);

/**
 * A script for the core under AddressSanitizer and UBSan. It fails on any allocation in the core, and on any direct
 * read of a constant in flash.
 */
export class Script {
  private readonly lines: string[] = [];
  private readonly readers: ((raw: Raw) => void)[] = [];
  private lastCall = 0;

  constructor(private readonly program: string) {}

  ask<T>(read: (raw: Raw) => T, ...words: Word[]): Later<T> {
    const later = {} as Later<T>;
    this.lines.push(
      words.map((word) => Buffer.from(typeof word === "number" ? String(word) : word).toString("hex")).join(" "),
    );
    this.readers.push((raw) => {
      if (raw !== "off") later.value = read(raw);
    });
    return later;
  }

  /**
   * `start`, `power-off`; `loop TURNS MS`; `hold 0|1` for the lock; `file PATH BYTES`; `slot N BYTES`; `capacity N`; `trial 0|1`;
   * `memory N`; and, counted in flash operations from now, `cut N`, `flip N` and `fail N COUNT`. `miss N` has a read
   * give nothing, counted in reads. For files.h: `put-file PATH BYTES`, `format`, `mount 0|1` and `room BYTES`.
   */
  do(...words: Word[]) {
    this.ask(() => {}, ...words);
    return this;
  }

  restart() {
    return this.do("power-off").do("start");
  }

  /** Sets all slots: two records of format 1, two put aside, two records and their recent changes. */
  flash(slots: readonly (string | Uint8Array)[]) {
    for (let slot = 0; slot < 8; slot++) this.do("slot", slot, slots[slot] ?? "");
    return this;
  }

  board() {
    return this.ask(
      (raw) => ({
        writes: raw.writes as number,
        restarts: raw.restarts as number,
        log: textOf(raw.log),
        slots: raw.slots.map(fromHex) as Buffer[],
        /** What the first copy holds, as lines of a path and its JSON. */
        entries: () => entriesIn(raw.slots.map(fromHex)),
      }),
      "board",
    );
  }

  /** The files of files.h by their paths, and how often one has been closed after writing. */
  files() {
    const named = ([path, bytes]: [string, string]) => [textOf(path), fromHex(bytes)];
    return this.ask(
      (raw) => ({
        closes: raw.closes as number,
        files: Object.fromEntries(raw.files.map(named)) as Record<string, Buffer>,
      }),
      "files",
    );
  }

  /** Replaces all files of files.h. */
  putFiles(files: Record<string, string | Uint8Array>) {
    this.do("format");
    for (const file of Object.entries(files)) this.do("put-file", ...file);
    return this;
  }

  /** Starts a request, to go on with step by step. A header named "?x" is the query parameter x. */
  open(method: string, path: string, headers: Record<string, string> = {}) {
    const id = ++this.lastCall;
    this.do("open", id, method, path, ...Object.entries(headers).flat());
    const call = {
      id,
      send: (body: unknown) => this.do("body", id, bodyOf(body)) && call,
      end: () => this.do("end", id) && call,
      read: (size = 1436, pieces = -1) => this.ask(toReply, "read", id, size, pieces),
      close: () => this.do("close", id),
      finish: (size?: number) => {
        const reply = call.end().read(size);
        call.close();
        return reply;
      },
    };
    return call;
  }

  request(method: string, path: string, body?: unknown, headers?: Record<string, string>) {
    const call = this.open(method, path, headers);
    return (body === undefined ? call : call.send(body)).finish();
  }

  get(path: string, headers?: Record<string, string>) {
    return this.request("GET", path, undefined, headers);
  }

  /** The captures by position and then by these names; false; or "invalid". */
  match(kind: string, pattern: string, path: string, fold = false, names: string[] = []) {
    const read = (raw: Raw): string[] | false | "invalid" => (Array.isArray(raw) ? raw.map(textOf) : raw);
    return this.ask(read, "match", kind, pattern, path, Number(fold), ...names);
  }

  /** Reads JSON and writes it again; undefined when it is refused. */
  echo(json: string | Uint8Array) {
    return this.ask((raw) => (raw === null ? undefined : textOf(raw)), "echo", json);
  }

  /** What a WebSocket client has got since it was last asked. */
  received(client: number) {
    const lines = (raw: Raw) => textOf(raw.lines).split("\n").filter(Boolean);
    return this.ask(
      (raw) => ({ dropped: Boolean(raw.dropped), messages: lines(raw).map((line): Raw => JSON.parse(line)) }),
      "received",
      client,
    );
  }

  run() {
    const input = this.lines.join("\n");
    const { status, stdout, stderr } = spawnSync(this.program, { input, encoding: "utf8", maxBuffer: 2 ** 30 });
    if (status !== 0) throw new Error(`the harness failed:\n${stderr}`);
    const answers = stdout.trimEnd().split("\n");
    if (answers.length !== this.readers.length) throw new Error("the harness's answers are out of step");
    for (const [index, answer] of answers.entries()) this.readers[index]?.(JSON.parse(answer));
  }
}

/** Starts the device, and runs these requests in turn. */
export function replies(program: string, ...requests: Parameters<Script["request"]>[]) {
  const script = new Script(program).do("start");
  const later = requests.map((request) => script.request(...request));
  script.run();
  return later.map(({ value }) => value);
}

/** The text of a module's schema.ts. */
export function schemaFile(definition: string, preamble = "") {
  return `import { collection, color, command, defineModule, log, flags, gpio, ref, timeOfDay, timestamp, utf8, weekdays, z } from "espalier/schema";\n${preamble}\nexport default defineModule(${definition});\n`;
}
