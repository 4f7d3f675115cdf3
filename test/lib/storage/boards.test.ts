import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import {
  buildBoards,
  type Change,
  filling,
  layouts,
  nvs,
  type Programs,
  runBoard,
  type Step,
} from "./boards/boards.ts";
import { format1 } from "./format.ts";

let programs: Programs;
beforeAll(async () => {
  programs = await buildBoards();
});

/** The 4,096 bytes that release 0.1 can hold, of texts that packing does not shorten. */
const oldEntries: Change[] = Array.from({ length: 9 }, (_, at) => [`old/${at}`, "o".repeat(441)]);
const oldRecord = format1(7, ...oldEntries.map(([path, value]) => `${path} "${value}"`));

describe.each(Object.entries(layouts))("with %s", (name, layout) => {
  const { room } = layout;
  const run = (...steps: Step[]) => runBoard(programs, layout, ["restart", ...steps]).slice(1);

  test("there is the room that the build reports, to the byte, and a full store takes any change of the same size", () => {
    const [full, other] = [filling(room), filling(room, "y")];
    const answers = run(["commit", filling(room + 1)], ["commit", full], "room", ["commit", other], "restart");
    expect(answers).toEqual([false, true, [room, room], true, other]);
  });

  test.skipIf(name === "1m64")("a full store, and its latest change, outlive an upload of the filesystem", () => {
    const [full, latest] = [filling(room - 20), ["a/b", 1] as Change];
    const answers = run(["commit", full], ["commit", [latest]], "uploadfs", "restart", "uploadfs", "restart");
    expect([answers[3], answers[5]]).toEqual(Array(2).fill([...full, latest]));
  });

  test("a power cut at any write leaves all the old or all the new, while it grows, changes and shrinks", () => {
    const writes = run(
      ["cuts", filling(900)],
      ["cuts", [["a/b", 1]]],
      ["cuts", filling(Math.min(room, 5200) - 20, "y")],
      ["cuts", [["a/b", 2]]],
      ["cuts", [["fill"], ...filling(900)]],
    );
    expect(Math.min(...writes)).toBeGreaterThan(1);
  });

  test("a full record of release 0.1 is taken over through a power cut at any write, and stays while a firmware is on trial", () => {
    expect(oldRecord.length).toBe(4096);
    const change: Change[] = [["old/0"], ["a/b", 1]];
    const steps = [`install ${oldRecord}`, "trial 1", "restart", ["cuts", change] as Step, "later", "format1"];
    const [, , before, writes, , kept, , , , erased, after] = run(
      ...steps,
      "trial 0",
      "later",
      "later",
      "format1",
      "restart",
    );
    expect([before, writes > 1, kept, erased]).toEqual([oldEntries, true, layout.chip === "esp32", false]);
    expect(after).toEqual([...oldEntries.slice(1), ["a/b", 1]]);
  });

  test("the first save after release 0.1 can fill the store", () => {
    const answers = run(`install ${oldRecord}`, "restart", ["commit", [["old"], ...filling(room)]], "restart");
    expect(answers.slice(2)).toEqual([true, filling(room)]);
  });

  test("any batches give what a list in memory gives", () => {
    const name = fc.constantFrom("a", "ab", "zone", "minutes", "k".repeat(31), "l".repeat(40), "");
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 3 },
        fc.oneof(name, fc.string({ unit: "grapheme", maxLength: 12 }), fc.stringMatching(/^[0-9a-fA]{32}$/)),
        fc.oneof(
          fc.nat(70_000),
          fc.double({ noNaN: true, noDefaultInfinity: true }).map((number) => number + 0),
        ),
        fc.constantFrom(true, false, null),
        fc.array(tie("value"), { maxLength: 3 }),
        fc.array(fc.dictionary(name, tie("value"), { maxKeys: 3, noNullPrototype: true }), { maxLength: 3 }),
      ),
    }));
    const ofItems = [3, 33, 256, 65_535, "03"].flatMap((id) =>
      ["", "/name", "/litres"].map((end) => `garden/zones/${id}${end}`),
    );
    const path = fc.constantFrom("garden", "garden/zones", "garden/zones.lastId", "garden/zone", "b/c", ...ofItems);
    const batch = fc.tuple(
      fc.uniqueArray(path, { maxLength: 1 }),
      fc.uniqueArray(fc.tuple(path, value), { maxLength: 3, selector: ([at]) => at }),
    );
    const model = new Map<string, unknown>();
    const expected: unknown[] = [];
    const steps = fc.sample(batch, { seed: 14, numRuns: 300 }).flatMap(([drops, puts], round): Step[] => {
      for (const at of model.keys()) {
        if (drops.some((drop) => `${at}/`.startsWith(`${drop}/`)) || puts.some(([put]) => put === at)) model.delete(at);
      }
      for (const [at, given] of puts) model.set(at, given);
      expected.push(true, ...(round % 3 ? [] : [[...model]]));
      return [["commit", [...drops.map((drop): Change => [drop]), ...puts]], ...(round % 3 ? [] : ["restart"])];
    });
    expect(run(...steps)).toEqual(expected);
  });
});

test("a batch reaches entries past the first 512", () => {
  const names = (ids: number[], text: string) => ids.map((id): Change => [`garden/zones/${id}/name`, text]);
  const ids = Array.from({ length: 1200 }, (_, at) => at + 1);
  const changed = [1, 512, 513, 1024, 1025, 1200];
  const steps: Step[] = ["restart", ["commit", names(ids, "")], ["commit", names(changed, "x")], "restart"];
  const kept = ids.filter((id) => !changed.includes(id));
  expect(runBoard(programs, layouts["4m1m"], steps).at(-1)).toEqual([...names(kept, ""), ...names(changed, "x")]);
});

describe("on an ESP32", () => {
  const stock = layouts["default.csv"];

  test("a small record makes no file, and half the room needs no filesystem", () => {
    const half = filling(stock.room / 2);
    const filesWith = (bytes: number) => runBoard(programs, stock, ["restart", ["commit", filling(bytes)], "files"])[2];
    expect([filesWith(3584), filesWith(3585)]).toEqual([0, 1]);
    const steps: Step[] = ["mount 0", "restart", ["commit", filling(stock.room / 2 + 1)], ["commit", half], "restart"];
    expect(runBoard(programs, stock, steps).slice(2)).toEqual([false, true, half]);
  });

  test("a larger one takes small changes while the filesystem is away", () => {
    const [full, change] = [filling(stock.room - 100), ["auth/logins", [1]] as Change];
    const steps: Step[] = ["restart", ["commit", full], "mount 0", ["cuts", [change]], "mount 1", "restart"];
    expect(runBoard(programs, stock, steps).slice(3)).toEqual([1, null, [...full, change]]);
  });

  test("a larger partition gives more room, and what Preferences has taken is not promised", () => {
    for (const [layout, room] of [
      [nvs(0x6000), nvs(0x6000).room],
      [nvs(0x20000), 24_576],
      [nvs(0x5000, 243), stock.room - 3200],
    ] as const) {
      expect(runBoard(programs, layout, ["restart", ["commit", filling(room)], "room"]).slice(1)).toEqual([
        true,
        [room, room],
      ]);
    }
  });
});
