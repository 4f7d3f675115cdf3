import { beforeAll, describe, expect, test } from "vitest";
import { buildHarness, Script, schemaFile } from "../harness/harness.ts";
import { entriesIn, format1, RECENT, RECORD } from "./format.ts";

const first = {
  "modules/a/schema.ts": schemaFile(`{ config: z.object({
    level: z.int().min(0).max(100).default(1),
    name: z.string().max(40).default(""),
    gone: z.boolean().default(false),
    mode: z.enum(["x", "y", "z"]).default("x"),
    untouched: z.int().default(1),
    spare: z.int().optional(),
    room: z.object({ low: z.int().default(1), high: z.int().default(2) }).prefault({}),
    proxy: z.object({ port: z.int().default(80) }).optional(),
    slots: z.array(z.object({ at: z.int(), to: z.int().default(0), old: z.int().default(0) })).max(4).default([]),
  }) }`),
  "modules/b/schema.ts": schemaFile(
    `{ config: z.object({ key: utf8(800).default("").meta({ secret: true }), n: z.int().default(0) }) }`,
  ),
};
// The next version: reordered, renamed, narrowed, retyped, with fields added and removed, and without module b.
const second = {
  "modules/a/schema.ts": schemaFile(`{ config: z.object({
    added: z.int().default(7),
    slots: z.array(z.object({ to: z.int().max(9).default(5), at: z.int().max(9) })).max(2).default([]),
    proxy: z.object({ port: z.int().default(80) }).prefault({}),
    zone: z.object({ least: z.int().default(1).meta({ formerly: "low" }), high: z.number().default(2) }).optional().meta({ formerly: "room" }),
    untouched: z.int().default(2),
    mode: z.enum(["z", "y"]).default("z"),
    title: z.string().max(40).default("").meta({ formerly: ["name"] }),
    level: z.int().min(0).max(10).default(3),
  }) }`),
};

type Slots = readonly (string | Buffer)[];

let program: string;
let next: string;
/** A record, and changes since. */
let before: Buffer[];
/** The same, one save earlier. */
let older: Buffer[];
beforeAll(async () => {
  [program, next] = [await buildHarness(first), await buildHarness(second)];
  older = session(program, [], { a: { level: 4, name: "old" } }).slots;
  before = session(program, older, { a: { level: 10 }, b: { n: 10 } }).slots;
});

/** Starts on these slots, sends the patches, and returns what the device then says and has stored. */
function session(firmware: string, slots: Slots, ...patches: object[]) {
  const script = new Script(firmware).flash(slots).do("start");
  const replies = patches.map((patch) => script.request("PATCH", "/api/config", patch));
  const [config, info, board] = [script.get("/api/config"), script.get("/api/info"), script.board()];
  script.run();
  const statuses = replies.map(({ value }) => value.status);
  return { statuses, config: config.value.json, storage: info.value.json.storage, ...board.value };
}

const empty = Buffer.alloc(0);
/** The first copy of one flash, and the second of another. */
const mixed = (first: Slots, second: Slots): Slots => before.map((_, slot) => (slot % 2 ? second : first)[slot] ?? "");
const flipped = (slots: Buffer[], slot: number): Buffer[] =>
  slots.with(slot, Buffer.from(slots[slot]?.map((byte, at) => (at === 13 ? byte ^ 1 : byte)) ?? []));

const change = { a: { level: 20, name: "néw", slots: [{ at: 1 }] }, b: { n: 20, key: "k" } };

test("format 2 is as documented, in both copies", () => {
  const slots = [0, 63, 64, 4096].map((at) => ({ at, to: -at - 1, old: at * 1e6 }));
  const { slots: stored, config } = session(
    program,
    [],
    { a: { level: 9, spare: 1, name: "0123456789abcdef".repeat(2) }, b: { key: `a\n"${"é".repeat(40)}` } },
    { a: { spare: null, room: { low: 4 }, slots } },
  );
  const entries = [
    "a/level 9",
    `a/name "${"0123456789abcdef".repeat(2)}"`,
    `b/key "a\\n\\"${"é".repeat(40)}"`,
    `a/slots ${JSON.stringify(slots)}`,
    "a/room/low 4",
  ];
  expect([entriesIn(stored, 0), entriesIn(stored, 1)]).toEqual([entries, entries]);
  expect(session(program, stored).config).toEqual(config);
});

test("a setting that is reset takes no room, and follows a new default", () => {
  const { slots, entries, storage } = session(program, [], { a: { untouched: 5 } }, { a: { untouched: null } });
  expect([entries(), session(next, slots).config.a.untouched]).toEqual([[], 2]);
  expect(storage.used).toBe(session(program, []).storage.used);
});

test("a reset also holds against a value that is stored under a former name", () => {
  const { slots } = session(next, before, { a: { title: null } });
  expect(session(next, slots).config.a.title).toBe("");
});

test.each([
  ["the recent changes", 1, 50],
  ["a new record", 800, 90],
])("a read that fails during a save of %s loses nothing", (_, size, reads) => {
  const old = format1(5, "a/level 10", "b/n 10", "off/n 1");
  const stored = session(program, [old], { b: { n: 11 } }, { b: { key: "k".repeat(70), n: 10 } }).slots;
  const script = new Script(program);
  const rounds = Array.from({ length: reads }, (_, at) => {
    script.do("power-off").flash(stored.with(0, empty)).do("start").do("miss", at);
    const reply = script.request("PATCH", "/api/config", { a: { level: 20 }, b: { key: "k".repeat(size) } });
    return { reply, after: script.do("miss", -1).restart().get("/api/config"), board: script.board() };
  });
  script.run();
  for (const { reply, after, board } of rounds) {
    const level = { 200: 20, 507: 10 }[reply.value.status];
    expect(after.value.json).toMatchObject({ a: { level }, b: { key: { set: true }, n: 10 } });
    expect(board.value.entries()).toContain("off/n 1");
  }
  expect(new Set(rounds.map(({ reply }) => reply.value.status))).toEqual(new Set([200, 507]));
});

test("when only an older copy is left, a save does not bring its values back", () => {
  const script = new Script(program).flash(before).do("start");
  script.request("PATCH", "/api/config/a", { name: null });
  script.flash(mixed(before, flipped(before, RECORD + 1))).request("PATCH", "/api/config/b", { n: 11 });
  const after = script.restart().get("/api/config");
  script.run();
  expect(after.value.json).toMatchObject({ a: { level: 10, name: "" }, b: { n: 11 } });
});

test("a start, and a save that changes nothing, write nothing", () => {
  expect(session(program, [], {}, { a: { level: 1 } }).writes).toBe(0);
  expect(session(program, before, { a: { level: 10, name: "old" }, b: { key: { set: false } } }).writes).toBe(0);
});

test("a value that keeps changing does not have the others written again", () => {
  const { slots } = session(program, [], { b: { key: "k".repeat(300) } });
  const { writes, config } = session(program, slots, ...Array.from({ length: 50 }, (_, n) => ({ b: { n: n + 1 } })));
  expect([config.b.n, writes / 50]).toEqual([50, expect.toSatisfy((each) => each < 40)]);
});

const release01 = format1(5, "a/level 10", 'a/name "old"', "b/n 10");

describe.each<[string, () => Slots, boolean?]>([
  ["a first save", () => []],
  ["a later save", () => before],
  ["a save beside a stale mirror", () => mixed(older, before), true],
  ["the save that takes over a record of release 0.1", () => [release01, release01]],
  ["the same after a rollback", () => [release01, release01, "", "", ...older.slice(RECORD)], true],
])("%s over two modules", (_, flash, onlyCuts) => {
  function sweep(disturb: (script: Script, at: number) => void, again?: (script: Script, at: number) => void) {
    const slots = flash();
    const [old, fresh] = [session(program, slots), session(program, slots, change)];
    const script = new Script(program);
    const rounds = Array.from({ length: fresh.writes - old.writes }, (_, at) => {
      script.do("power-off").flash(slots).do("start").do("trial", 1);
      disturb(script, at);
      const [reply, live] = [script.request("PATCH", "/api/config", change), script.get("/api/config")];
      again?.(script, at);
      return { reply, live, after: script.restart().get("/api/config"), board: script.board() };
    });
    script.run();
    expect(rounds.length).toBeGreaterThan(140);
    for (const { board } of rounds) expect(String(board.value.slots[0])).toBe(String(slots[0] ?? ""));
    return { old: old.config, fresh: fresh.config, rounds };
  }

  test("is all old or all new after a power cut at any write, and another during the repair", () => {
    const { old, fresh, rounds } = sweep(
      (script, at) => script.do("cut", at),
      (script, at) =>
        script
          .do("power-off")
          .do("cut", (at * 7) % 200)
          .do("start"),
    );
    for (const { reply, after } of rounds) {
      expect(reply.value).toBeUndefined();
      expect([old, fresh]).toContainEqual(after.value.json);
    }
    expect([rounds[0]?.after.value.json, rounds.at(-1)?.after.value.json]).toEqual([old, fresh]);
  });

  if (onlyCuts) return;
  test.each([
    ["fails for a while", (script: Script, at: number) => script.do("fail", at, 1 + (at % 4))],
    ["stores a wrong bit", (script: Script, at: number) => script.do("flip", at)],
  ])("answers 200 and holds, or 507 and changes nothing, when the flash %s", (_, disturb) => {
    const { old, fresh, rounds } = sweep(disturb);
    for (const { reply, live, after } of rounds) {
      const expected = { 200: fresh, 507: old }[reply.value.status];
      expect([live.value.json, after.value.json]).toEqual([expected, expected]);
    }
    expect(rounds.map(({ reply }) => reply.value.status)).toContain(200);
  });
});

test("a flash that has failed for good gives 507, and keeps the old values", () => {
  const script = new Script(program).flash(before).do("start").do("fail", 0, 1e6);
  const [reply, after] = [script.request("PATCH", "/api/config", change), script.restart().get("/api/config")];
  script.run();
  expect(reply.value).toMatchObject({ status: 507, json: { message: expect.stringContaining("full or failing") } });
  expect(after.value.json).toMatchObject({ a: { level: 10, name: "old" }, b: { n: 10 } });
});

test("sixty power cuts in a row, half of them in the middle of a repair, lose nothing", () => {
  const script = new Script(program).flash(mixed([], before));
  for (let round = 0; round < 30; round++) script.do("cut", round).do("start").do("power-off");
  for (let round = 0; round < 30; round++) script.restart();
  const config = script.get("/api/config");
  script.run();
  expect(config.value.json).toMatchObject({ a: { level: 10, name: "old" }, b: { n: 10 } });
});

test.each([RECORD, RECORD + 1, RECENT, RECENT + 1])(
  "when slot %i is damaged, the other copy is used, the damaged one is kept, and /api/info says so",
  (slot) => {
    const [damaged, copy] = [flipped(before, slot), slot % 2];
    const { config, storage, slots } = session(program, damaged);
    expect([config.a.level, storage]).toMatchObject([10, { status: "recovered", damagedCopy: true, rejected: [] }]);
    expect(slots).toEqual(
      before.with(2 + copy, Buffer.concat([damaged[RECORD + copy], damaged[RECENT + copy]] as Buffer[])),
    );
  },
);

test("when the recent changes are damaged in both copies, the record is used, and reported once", () => {
  const { config, storage, slots } = session(program, flipped(flipped(before, RECENT), RECENT + 1));
  expect([config.a, storage]).toMatchObject([
    { level: 4, name: "old" },
    { status: "recovered", damagedCopy: true },
  ]);
  expect(session(program, slots)).toMatchObject({ writes: 0, storage: { status: "ok", damagedCopy: true } });
});

test("a copy that an upload has wiped is restored without a complaint", () => {
  expect(session(program, mixed(before, []))).toMatchObject({ slots: before, storage: { status: "ok" } });
});

test("records that cannot be read, such as those of a later format, outlive the next save", () => {
  const later = Buffer.from("Esp\x03 and more");
  const { config, storage, slots, entries } = session(program, ["", "", "", "", later, later], { b: { n: 1 } });
  expect([config.a.level, storage.status]).toEqual([1, "lost"]);
  expect([entries(), slots[2], slots[3]]).toEqual([["b/n 1"], later, later]);
});

test("when both copies go bad while the device runs, the next save stores all that is in force", () => {
  const script = new Script(program).flash(before).do("start").flash(["", "", "", "", "junk", "junk"]);
  script.request("PATCH", "/api/config/b", { n: 11 });
  const after = script.restart().get("/api/config");
  script.run();
  expect(after.value.json).toMatchObject({ a: { level: 10, name: "old" }, b: { n: 11 } });
});

describe("what release 0.1 has stored", () => {
  const TEN_MINUTES = 600_000;
  const texts = (slots: Buffer[]) => slots.slice(0, 2).map(String);

  test("is read as it is, and stays for a rollback while the new firmware saves", () => {
    expect(session(program, [release01, release01])).toMatchObject({ writes: 0, config: { a: { level: 10 } } });
    const { slots, entries } = session(program, [format1(4, "a/level 4"), release01], { b: { n: 11 } });
    expect([texts(slots), entries()]).toEqual([
      [release01, ""],
      ["a/level 10", 'a/name "old"', "b/n 11"],
    ]);
    expect(session(program, [release01, release01, ...slots.slice(2)]).config.b.n).toBe(11);
  });

  test("wins when it has been changed after a rollback", () => {
    const { slots } = session(program, [release01, release01], ...[11, 12, 13].map((n) => ({ b: { n } })));
    const changed = format1(6, "a/level 30", "b/n 10");
    const again = session(program, [changed, changed, ...slots.slice(2)], { a: { gone: true } });
    expect(session(program, again.slots).config).toMatchObject({
      a: { level: 30, name: "", gone: true },
      b: { n: 10 },
    });
  });

  test("is recovered from the other copy when one is damaged, and kept when both are", () => {
    const damaged = release01.replace("10", "11");
    expect(session(program, [damaged, release01])).toMatchObject({
      config: { a: { level: 10 } },
      storage: { status: "recovered" },
    });
    const { storage, slots } = session(program, [damaged, damaged], { b: { n: 1 } });
    expect([storage.status, texts(slots.slice(2))]).toEqual(["lost", [damaged, damaged]]);
  });

  test("is erased ten minutes after a start, but not during a trial, and no power cut in that loses a value", () => {
    const script = new Script(program)
      .flash([release01, release01])
      .do("start")
      .do("trial", 1)
      .do("loop", 2, TEN_MINUTES);
    const onTrial = script.board();
    const early = script
      .restart()
      .do("loop", 2, TEN_MINUTES - 1)
      .board();
    const late = script.do("loop", 1, 0).board();
    const cuts = Array.from({ length: 240 }, (_, at) => {
      script.do("power-off").flash([release01, release01]).do("start").do("cut", at).do("loop", 2, TEN_MINUTES);
      return { survived: script.board(), after: script.restart().get("/api/config") };
    });
    script.run();
    expect([onTrial.value.writes, early.value.writes, texts(late.value.slots)]).toEqual([0, 0, ["", ""]]);
    expect([cuts[0]?.survived.value, cuts.at(-1)?.survived.value]).toEqual([undefined, expect.anything()]);
    for (const { after } of cuts)
      expect(after.value.json).toMatchObject({ a: { level: 10, name: "old" }, b: { n: 10 } });
  });

  test("is erased after a hundred saves on a device that never stays up for long", () => {
    const saves = (count: number) => Array.from({ length: count }, (_, n) => ({ b: { n: 100 + n } }));
    const { slots } = session(program, [release01, release01], ...saves(100));
    expect([texts(slots)[0], texts(session(program, slots, ...saves(1)).slots)]).toEqual([release01, ["", ""]]);
  });
});

test("entries that another program wrote wrongly spoil only themselves", () => {
  const odd = format1(
    1,
    "a/level 5",
    'a/name "unended',
    "a/room/low [1,",
    "a/room 3",
    `a/${"x".repeat(200)} 1`,
    "",
    " 1",
    "b/n 6",
  );
  const takenOver = session(program, [odd, odd], { a: { gone: true } }).slots;
  for (const { config, storage } of [session(program, [odd, odd]), session(program, takenOver)]) {
    expect(config).toMatchObject({ a: { level: 5, name: "", room: { low: 1 } }, b: { n: 6 } });
    expect(storage.rejected).toEqual(["a/name", "a/room/low"]);
  }
});

describe("after the schema has changed", () => {
  const slots = [{ at: 50 }, { at: 1, to: 50, old: 1 }, { at: 2, to: 2 }, { at: 3 }];
  const settings = {
    a: { level: 50, name: "Attic", gone: true, mode: "y", room: { low: 5, high: 6 }, proxy: { port: 81 }, slots },
    b: { key: "k", n: 9 },
  };

  test("every value that still fits is kept, and one that does not falls back alone and is reported", () => {
    const { config, storage } = session(next, session(program, [], settings).slots);
    expect(config).toEqual({
      a: {
        added: 7,
        slots: [
          { at: 1, to: 5 },
          { at: 2, to: 2 },
        ],
        proxy: { port: 81 },
        zone: { least: 5, high: 6 },
        untouched: 2,
        mode: "y",
        title: "Attic",
        level: 3,
      },
    });
    expect(storage).toMatchObject({ status: "ok", damagedCopy: false, rejected: ["a/slots", "a/level"] });
  });

  test("setting a reported value ends the report", () => {
    const changed = session(next, session(program, [], settings).slots, { a: { level: 4 } });
    expect([changed.storage.rejected, session(next, changed.slots).storage.rejected]).toEqual([
      ["a/slots"],
      ["a/slots"],
    ]);
  });

  test("a downgrade finds its own values, and a module that was off has its settings", () => {
    const old = session(program, [], settings);
    const upgraded = session(next, old.slots, { a: { added: 8, title: "Loft", proxy: { port: 82 } } });
    const downgraded = session(program, upgraded.slots);
    expect(downgraded.config).toEqual({ ...old.config, a: { ...old.config.a, proxy: { port: 82 } } });
    expect(session(next, session(program, upgraded.slots, { b: { n: 1 } }).slots).config.a).toMatchObject({
      added: 8,
      title: "Loft",
    });
    expect(session(next, session(program, upgraded.slots, { a: { name: "Roof" } }).slots).config.a.title).toBe("Roof");
  });

  test("DELETE forgets all of a module, and nothing of one that is off", () => {
    const script = new Script(next).flash(session(program, [], settings).slots).do("start");
    script.request("DELETE", "/api/config");
    const [board, info] = [script.board(), script.get("/api/info")];
    script.run();
    expect([board.value.entries(), info.value.json.storage.rejected]).toEqual([['b/key "k"', "b/n 9"], []]);
  });
});
