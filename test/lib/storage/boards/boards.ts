// The store on the real ports of its slots, over flash that is simulated with each board's layout.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { roomInNvs, roomOnEsp8266 } from "../../../../scripts/build/store-room.ts";
import { Compiler } from "../../../../scripts/sim/compiler.ts";
import { libraryRoot } from "../../../../scripts/system/package-root.ts";
import { makeFolder } from "../../../support/folders.ts";

export interface Layout {
  chip: "esp32" | "esp8266";
  numbers: number[];
  /** As the build reports it. */
  room: number;
}

/** `others` is how many entries the SDK and `Preferences` have taken. */
export const nvs = (size: number, others = 126): Layout => ({
  chip: "esp32",
  numbers: [size, others],
  room: roomInNvs(size, true).bytes,
});
const script = (...numbers: [number, number, number]): Layout => ({
  chip: "esp8266",
  numbers,
  room: roomOnEsp8266(...numbers).bytes,
});

/** From default.csv, and the ESP8266 core's linker scripts. */
export const layouts = {
  "default.csv": nvs(0x5000),
  "4m1m": script(0x300000, 0x3fa000, 0x3fb000),
  "4m2m": script(0x200000, 0x3fa000, 0x3fb000),
  "2m1m": script(0x100000, 0x1fa000, 0x1fb000),
  "1m64": script(0xeb000, 0xfb000, 0xfb000),
};

const core = [
  ...["current_entries", "draft", "mirror", "packing", "record", "slot_io", "store", "words"].map(
    (name) => `storage/${name}`,
  ),
  ...["decimal", "flash", "text", "utf8", "writer", "writer_number"].map((name) => `text/${name}`),
  ...["json/reader", "json/number_reader", "schema/field"],
];

export type Programs = Record<Layout["chip"], string>;

export async function buildBoards(): Promise<Programs> {
  const here = import.meta.dirname;
  const sources = [...core.map((name) => join(libraryRoot, "src/espalier", `${name}.cpp`)), join(here, "main.cpp")];
  const dir = makeFolder({ "store.cpp": sources.map((source) => `#include "${source}"\n`).join("") });
  const compiler = await Compiler.find();
  const flags = ["-std=gnu++17", `-I${join(libraryRoot, "src")}`, `-I${join(here, "include")}`];
  const object = join(dir, "store.o");
  await compiler.run([...flags, "-O2", "-c", join(dir, "store.cpp"), "-o", object], "compile the store");
  const programs = { esp32: join(dir, "esp32"), esp8266: join(dir, "esp8266") };
  for (const [chip, program] of Object.entries(programs)) {
    const own = [chip, ...(chip === "esp32" ? ["nvs"] : [])].map((name) => join(here, `${name}.cpp`));
    await compiler.run([...flags, "-O1", ...own, object, "-o", program], `build for ${chip}`);
  }
  return programs;
}

/** A path with its value, or alone to drop it. */
export type Change = [path: string, value?: unknown];

/**
 * `commit`, `cuts` and `wear COUNT` take changes. `restart` answers with the entries, `room` with what is used and
 * what there is, `format1` with whether release 0.1 would find its record, and `files` with their number. The rest are
 * `install RECORD`, `uploadfs`, `mount 0|1`, `trial 0|1`, and `later` for ten minutes.
 */
export type Step = string | [command: string, changes: Change[]];

/** Starts on blank flash. Returns an answer for each step. */
// biome-ignore lint/suspicious/noExplicitAny: each command has its own kind of answer
export function runBoard(programs: Programs, { chip, numbers }: Layout, steps: readonly Step[]): any[] {
  const lines = steps.flatMap((step) =>
    typeof step === "string"
      ? step.replaceAll("\n", "|")
      : [...step[1].map(([path, value]) => `change ${path} ${JSON.stringify(value) ?? ""}`), step[0]],
  );
  const input = `${lines.join("\n")}\n`;
  const output = execFileSync(programs[chip], numbers.map(String), { input, encoding: "utf8", maxBuffer: 1 << 28 });
  return output
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
}

/** What an empty record takes. */
const EMPTY = 73;

/** Entries that bring what is used to exactly `bytes`. */
export function filling(bytes: number, letter = "x"): Change[] {
  const count = Math.floor((bytes - EMPTY) / 100);
  const sizes = Array.from({ length: count }, (_, at) => (at ? 100 : bytes - EMPTY - (count - 1) * 100));
  return sizes.map((size, at) => [`fill/${String(at).padStart(3, "0")}`, letter.repeat(size - 11)]);
}
