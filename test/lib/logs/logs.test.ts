import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { packageRoot } from "../../../scripts/system/package-root.ts";
import { type Later, type Reply, Script } from "../harness/harness.ts";
import { buildGarden, call, checked, countdown, fileOf, KEEP, lineOf, read } from "./fixture.ts";

let program: string;
beforeAll(async () => {
  program = await buildGarden();
});

const started = (files: Record<string, string | Uint8Array> = {}) => new Script(program).putFiles(files).do("start");
const column = (reply: Later<Reply>, name = "seq") =>
  reply.value.json.entries.map((entry: Record<string, unknown>) => entry[name]) as number[];
const as = (token: string) => ({ Authorization: `Bearer ${token}` });
const lines = (oldest: number, newest: number) =>
  countdown(newest, oldest)
    .reverse()
    .map((seq) => lineOf(seq, { n: seq }))
    .join("");

/** A seeded number below `limit`. */
function randomFrom(seed: number) {
  let state = seed;
  return (limit: number) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
}

describe("reading", () => {
  test("entries come newest first, with the time once it is known", () => {
    const script = started();
    const empty = read(script, "runs");
    call(script, "add", { from: 7 });
    call(script, "clock", { now: 1_800_000_000_000 });
    call(script, "add", { from: 8 });
    const [page, files] = [read(script, "RUNS/"), script.files()];
    script.run();
    expect(empty.value.text).toBe('{"entries":[]}');
    expect(page.value.text).toBe('{"entries":[{"seq":2,"time":1800000000000,"n":8},{"seq":1,"time":null,"n":7}]}');
    const stored = lineOf(1, { n: 7 }) + lineOf(2, { n: 8 }, 1_800_000_000_000);
    expect(files.value.files).toEqual({ [fileOf("runs", "a")]: Buffer.from(stored) });
  });

  test("every limit and before gives its part of the newest `keep`, in pieces of any size", () => {
    const script = started();
    call(script, "many", { count: 1000 });
    const random = randomFrom(1);
    const edges = [1, 600, 601, 602, 800, 801, 802, 1000, 1001, 5e9];
    const asked = [...edges, ...Array.from({ length: 30 }, () => 550 + random(500))].map((before) => {
      const limit = 1 + random(30);
      const request = script.open("GET", "/api/garden/long", { "?before": `${before}`, "?limit": `${limit}` });
      return { before, limit, reply: request.finish([7, 64, 1436][random(3)]) };
    });
    const [usual, all] = [read(script, "long"), read(script, "long", { limit: 99_999_999_999 })];
    script.run();
    for (const { before, limit, reply } of asked)
      expect(column(reply, "n")).toEqual(countdown(Math.min(before - 1, 1000), 601).slice(0, limit));
    expect(column(usual)).toEqual(countdown(1000, 901));
    expect(column(all)).toEqual(countdown(1000, 601));
    expect(all.value.borrowed).toBe(0);
  });

  test("a slow reader gets no entry twice, none that is newer, and none that has been cleared", () => {
    const script = started();
    call(script, "many", { count: 790 });
    const [overtaken, cleared] = [0, 1].map(() => script.open("GET", "/api/garden/long", { "?limit": "999" }).end());
    for (const request of [overtaken, cleared]) request.read(500, 2);
    call(script, "many", { count: 30 });
    const first = overtaken.read();
    script.request("DELETE", "/api/garden/long");
    const second = cleared.read();
    script.run();
    expect(column(first)).toEqual(countdown(790, 401));
    expect(column(second)).toEqual(countdown(790, 791 - column(second).length));
    expect(column(second).length).toBeLessThan(40);
  });

  test.for([
    [{ limit: 0 }, "limit"],
    [{ limit: "-1" }, "limit"],
    [{ before: "1.5" }, "before"],
    [{ format: "xml" }, "format"],
  ] as const)("%o is refused", ([query, path]) => {
    const script = started();
    const reply = read(script, "runs", query);
    script.run();
    expect(reply.value).toMatchObject({ status: 400, json: { path } });
  });

  test("viewers read, unless the log is for administrators, who alone clear", () => {
    const script = started();
    const statuses = ["guest", "viewer", "admin"].map((token) => [
      script.get("/api/garden/runs", as(token)),
      script.get("/api/garden/notes", { ...as(token), "?format": "csv" }),
      script.request("DELETE", "/api/garden/runs", undefined, as(token)),
    ]);
    const infos = ["guest", "viewer"].map((token) => script.get("/api/info", as(token)));
    const posted = script.request("POST", "/api/garden/runs", {});
    script.run();
    expect(statuses.map((row) => row.map(({ value }) => value.status))).toEqual([
      [401, 401, 401],
      [200, 403, 403],
      [200, 200, 200],
    ]);
    expect(infos.map(({ value }) => Object.keys(value.json.logs))).toEqual([
      [],
      ["garden/runs", "garden/long", "garden/mixed"],
    ]);
    expect(posted.value).toMatchObject({ status: 405, headers: { allow: "GET, HEAD, DELETE, OPTIONS" } });
  });

  test("a DELETE that names a part of the log, or only checks, clears nothing", () => {
    const script = started({ [fileOf("runs", "a")]: lines(1, 2) });
    const refused = ["?before", "?limit", "?check"].map((name) =>
      script.request("DELETE", "/api/garden/runs", undefined, { [name]: "2" }),
    );
    const page = read(script, "runs");
    script.run();
    expect(refused.map(({ value }) => value.status)).toEqual([400, 400, 400]);
    expect(column(page)).toEqual([2, 1]);
  });
});

describe("CSV", () => {
  const python = join(packageRoot, ".venv/bin/python");
  const reader =
    "import csv,io,json,sys; print(json.dumps(list(csv.reader(io.TextIOWrapper(sys.stdin.buffer, 'utf-8-sig', newline=''), strict=True))))";
  const rowsOf = ({ value }: Later<Reply>): string[][] =>
    JSON.parse(execFileSync(python, ["-c", reader], { input: value.bytes, encoding: "utf8" }));

  test("Python reads every text back, and none as a formula", () => {
    const plain = ["", 'say "hi", then; go', "a\r\nb\nc\rd", "Gießen 花 😀", '"', "1-2=3", "'quoted", " x", "null"];
    const formulas = ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", "\r1", "\n1", "  =1", "＝1", '=A("x","y")'];
    const script = started();
    for (const text of [...plain, ...formulas]) call(script, "note", { text });
    const reply = read(script, "notes", { format: "csv" });
    script.run();
    const [header, ...rows] = rowsOf(reply);
    expect(header).toEqual(["seq", "time", "text", "at"]);
    expect(rows.map((row) => row[2]).reverse()).toEqual([...plain, ...formulas.map((text) => `'${text}`)]);
    expect(reply.value.bytes.subarray(0, 3)).toEqual(Buffer.from("\ufeff"));
    expect(reply.value.headers).toMatchObject({
      "content-type": "text/csv; charset=utf-8",
      "content-disposition": 'attachment; filename="garden-notes.csv"',
    });
  });

  test("it has all entries, with times as JavaScript writes them", () => {
    const random = randomFrom(2);
    const edges = ["2000-02-29T23:59:59.999Z", "2100-03-01", "2027-12-31T12:00Z", "2028-12-31", "9999-12-31"];
    const times = [1, ...edges.map(Date.parse), ...Array.from({ length: 250 }, () => 1 + random(2 ** 42))];
    const stored = times.map((at, index) => lineOf(index + 1, { text: "", at }, at));
    const script = started({ [fileOf("notes", "a")]: stored.join("") });
    const reply = read(script, "notes", { format: "CSV" });
    script.run();
    const iso = times.map((at) => new Date(at).toISOString());
    expect(rowsOf(reply).slice(1).reverse()).toEqual(iso.map((at, index) => [`${index + 1}`, at, "", at]));
  });

  test("a read that fails cuts the download, which never looks whole", () => {
    const script = started({ [fileOf("long", "a")]: lines(1, 20) });
    const whole = read(script, "long", { format: "csv" });
    const replies = countdown(5, 0).map((miss) => read(script.do("miss", miss), "long", { format: "csv" }));
    script.run();
    expect(whole.value.text.split("\r\n")).toHaveLength(22);
    expect(replies.map(({ value }) => value.state)).toEqual(replies.map(() => "broken"));
  });
});

describe("entries and their schema", () => {
  test("text is cut to fit, and another value that does not fit is null, with one warning", () => {
    const script = started();
    call(script, "odd");
    call(script, "odd");
    const [page, csv, board] = [read(script, "mixed"), read(script, "mixed", { format: "csv" }), script.board()];
    script.run();
    expect(page.value.json.entries.slice(2)).toEqual([
      { seq: 2, time: null, litres: null, level: null, name: "?", mode: "off", days: [] },
      { seq: 1, time: null, litres: 21.3, level: 3, name: "a?c", mode: "-on", days: ["tue"], extra: true },
    ]);
    expect(csv.value.text).toContain('\r\n2,,,,"?","off","[]",\r\n1,,21.3,3,"a?c","\'-on","[""tue""]",true\r\n');
    expect(board.value.log.match(/.*logged as null.*/g)).toEqual([
      "garden/mixed/litres is logged as null, since it must be a number of at most 100",
    ]);
  });

  const defaults = { litres: null, level: 3, name: "?", mode: null, days: [] };
  test.for([
    ["added members have their default, or null", {}, {}],
    ["removed members are left out", { gone: { a: [1, { level: 9 }] }, litres: 1, also: "x" }, { litres: 1 }],
    ["a renamed member is found", { depth: 7 }, { level: 7 }],
    ["a narrowed member falls back alone", { level: 10, litres: 101, name: "four", mode: "off" }, { mode: "off" }],
    ["so does one of another type", { level: "7", name: ["a"], days: { a: 1 }, litres: 2, extra: 1 }, { litres: 2 }],
    ["an option that is gone falls back", { mode: "auto", days: ["mon", "never"], level: 1 }, { level: 1 }],
    ["null stays null", { level: null, extra: null }, { level: null, extra: null }],
  ] as const)("%s", ([, stored, expected]) => {
    const newer = { litres: 5, level: 5, name: "new", mode: "off", days: ["sun"], extra: false };
    const script = started({ [fileOf("mixed", "a")]: lineOf(1, stored) + lineOf(2, newer) });
    const page = read(script, "mixed");
    script.run();
    expect(page.value.json.entries[1]).toEqual({ seq: 1, time: null, ...defaults, ...expected });
  });

  test("a lower keep applies at once and frees the room in time; a higher one loses nothing", () => {
    const script = started({
      [fileOf("runs", "b")]: lines(1, 50),
      [fileOf("runs", "a")]: lines(51, 70),
      [fileOf("long", "b")]: lines(11, 15),
      [fileOf("long", "a")]: lines(16, 17),
    });
    const lowered = read(script, "runs");
    call(script, "add", { count: 2 * KEEP, from: 71 });
    call(script, "many", { count: 390 });
    const [later, raised, files] = [read(script, "runs"), read(script, "long", { limit: 999 }), script.files()];
    script.run();
    expect([column(lowered), column(later)]).toEqual([countdown(70, 66), countdown(80, 76)]);
    expect(`${files.value.files[fileOf("runs", "b")]}${files.value.files[fileOf("runs", "a")]}`).toBe(lines(71, 80));
    expect(column(raised)).toEqual(countdown(407, 11));
  });
});

describe("when entries are written", () => {
  test("a power cut loses at most 5 s, and a steady stream is written every 4 s", () => {
    const script = started();
    const cuts = countdown(29, 0).map(() => {
      call(script, "many", { count: 1 });
      script.do("loop", 10, 100);
      return script.files();
    });
    script.run();
    const stored = cuts.map(({ value }) => value.files[fileOf("long", "a")].toString().split("\n").length - 1);
    expect(Math.max(...stored.map((count, second) => second + 1 - count))).toBeLessThan(5);
    expect(cuts.at(-1)?.value.closes).toBe(8);
  });

  test("the first entry after a quiet time is on flash before append returns", () => {
    const script = started();
    call(script, "add");
    const page = read(script.restart(), "runs");
    script.run();
    expect(column(page)).toEqual([1]);
  });

  test("a burst is written a buffer at a time", () => {
    const script = started();
    call(script, "many", { count: 321 });
    const files = script.files();
    script.run();
    expect(files.value.closes).toBe(20);
  });

  test("a restart loses nothing, and the numbers go on, past a clearing too", () => {
    const script = started();
    call(script, "add", { count: 3 });
    call(script, "restart");
    const kept = read(script.do("loop", 8, 100).restart(), "runs");
    call(script, "add", { count: 2 });
    script.request("DELETE", "/api/garden/runs");
    const [cleared, files] = [read(script.restart(), "runs"), script.files()];
    call(script, "add", { from: 9 });
    const next = read(script, "runs");
    script.run();
    expect([column(kept), column(cleared)]).toEqual([[3, 2, 1], []]);
    expect(files.value.files).toEqual({ [fileOf("runs", "c")]: Buffer.from(lineOf(4, {})) });
    expect(next.value.json.entries).toEqual([{ seq: 5, time: null, n: 9 }]);
  });

  test("a factory reset erases every log, that of a module which is off too, and what is appended after it", () => {
    const script = started({ "/espalier-data-0badf00d.a": lines(1, 2), "/index.html": "app" });
    call(script, "add", { count: 3 });
    call(script, "reset");
    call(script, "many", { count: 40 });
    const files = script.do("loop", 60, 100).files();
    call(script.restart(), "add");
    const page = read(script, "runs");
    script.run();
    expect(Object.keys(files.value.files)).toEqual(["/index.html"]);
    expect(column(page)).toEqual([1]);
  });

  test("a client of /ws hears of each log that it may read: at first, and at most once a second", () => {
    const script = started();
    const noticesOf = (client: number) => {
      const got = script.received(client);
      return () =>
        got.value.messages.flatMap(({ type, module, log }) => (type === "entries" ? `${module}/${log}` : []));
    };
    const roles = ["guest", "viewer", "admin"];
    for (const [index, role] of roles.entries())
      script.do("join", index + 1, script.open("GET", "/api/info", as(role)).id);
    script.do("loop", 40, 50);
    const first = roles.map((_, index) => noticesOf(index + 1));
    for (let turn = 0; turn < 25; turn++) call(script.do("loop", 2, 50), "add");
    script.do("loop", 40, 50);
    const busy = noticesOf(2);
    script.request("DELETE", "/api/garden/notes");
    script.do("loop", 40, 50);
    const last = [noticesOf(2), noticesOf(3)];
    script.run();
    expect(first.map((notices) => notices().length)).toEqual([0, 3, 4]);
    expect(busy()).toEqual(Array(4).fill("garden/runs"));
    expect([last[0](), last[1]().at(-1)]).toEqual([[], "garden/notes"]);
  });
});

describe("a filesystem in trouble", () => {
  test("when it is full, entries wait and are then counted as lost, and the settings' room stays free", () => {
    const script = started().do("room", 6000);
    call(script, "many", { count: 400 });
    const [full, info, files, board] = [read(script, "long"), script.get("/api/info"), script.files(), script.board()];
    const saved = script.request("POST", "/api/garden/level", 3);
    const after = read(script.do("room", 1 << 20).do("loop", 50, 100), "long");
    script.request("DELETE", "/api/garden/long");
    const cleared = read(script, "long");
    script.run();
    const [stored] = column(full);
    const lost = 400 - stored - 16;
    expect(full.value.json).toMatchObject({ status: "full", lost });
    expect(info.value.json.logs["garden/long"]).toEqual({ status: "full", lost });
    // What the filesystem offers, up to the end of that block.
    expect(files.value.files[fileOf("long", "a")].length).toBeLessThanOrEqual(8192);
    expect(board.value.log).toBe("garden/long cannot store entries: the filesystem is full\n");
    expect(saved.value.status).toBe(200);
    expect(after.value.json).toMatchObject({ status: "ok", lost });
    expect(column(after, "n")).toEqual(countdown(stored + 16, stored - 83));
    expect(cleared.value.json).toEqual({ entries: [] });
  });

  test("when it is missing, the device says so, and goes on once it is there", () => {
    const script = new Script(program).putFiles({ [fileOf("runs", "a")]: lines(1, 2) }).do("mount", 0);
    const added = call(script.do("start"), "add", { count: 20 });
    const refused = [read(script, "runs"), script.request("DELETE", "/api/garden/runs")];
    const [info, board] = [script.get("/api/info"), script.board()];
    const page = read(script.do("mount", 1).do("loop", 50, 100), "runs");
    script.run();
    expect(added.value.json).toEqual({ taken: KEEP });
    for (const { value } of refused) expect(value).toMatchObject({ status: 503, json: { path: "garden/runs" } });
    expect(info.value.json.logs["garden/runs"]).toEqual({ status: "missing", lost: 20 - KEEP });
    expect(board.value.log).toContain("garden/runs cannot store entries: no filesystem is ready; upload one");
    expect(column(page)).toEqual(countdown(7, 3));
  });

  // The entries 5 to 7 end one file and begin the other. Each has its number as its value.
  const before = { [fileOf("runs", "b")]: lines(1, 4) };
  const writesOfThree = 3 * lines(5, 5).length + 6;

  test("a power cut at any write keeps what was shown, and gives no number twice", () => {
    const script = new Script(program);
    const rounds = countdown(2 * writesOfThree, 0).map((cut) => {
      script.putFiles(before).do("start").do("cut", cut);
      call(script, "add", { from: 5, count: 3 });
      const shown = read(script, "runs");
      const cleared = script.request("DELETE", "/api/garden/runs");
      const after = read(script.restart(), "runs");
      call(script, "add", { from: 100, count: 2 });
      read(script, "runs");
      const last = read(script.restart(), "runs");
      script.do("power-off");
      return { shown, cleared, after, last };
    });
    script.run();
    const outcomes = new Set<string>();
    for (const { shown, cleared, after, last } of rounds) {
      const kept = column(after);
      const newest = shown.value ? 7 : kept[0];
      outcomes.add(kept.join());
      expect(column(after, "n")).toEqual(kept);
      if (cleared.value) expect(kept).toEqual([]);
      else if (!shown.value || kept.length > 0) expect(kept).toEqual(countdown(newest, Math.max(1, newest - KEEP + 1)));
      expect(column(last)).toEqual([newest + 2, newest + 1, ...kept].slice(0, KEEP));
      expect(column(last, "n").slice(0, 2)).toEqual([101, 100]);
    }
    expect([...outcomes].sort()).toEqual(["", "4,3,2,1", "5,4,3,2,1", "6,5,4,3,2", "7,6,5,4,3"]);
  });

  test.for([
    ["a write that fails", "fail", writesOfThree],
    ["a read that fails", "miss", 12],
  ] as const)("after %s, each entry is stored once", ([, fault, count]) => {
    const script = new Script(program);
    const pages = countdown(count, 0).map((at) => {
      script.putFiles(before).do("start").do(fault, at, 1);
      call(script, "add", { from: 5, count: 3 });
      const page = read(script.do("loop", 100, 100).restart(), "runs");
      script.do("power-off");
      return page;
    });
    script.run();
    for (const page of pages) expect([column(page), column(page, "n")]).toEqual([countdown(7, 3), countdown(7, 3)]);
  });

  test("a damaged byte costs the lines that it touches, and no number is given again", () => {
    const whole = Buffer.from(lines(1, 4));
    const script = new Script(program);
    const rounds = countdown(whole.length - 1, 0).map((offset) => {
      const damaged = Buffer.from(whole);
      damaged[offset] ^= 1 << (offset % 8);
      call(script.putFiles({ [fileOf("long", "a")]: damaged }).do("start"), "many", { count: 1 });
      const page = read(script, "long");
      script.do("power-off");
      return { page, offset };
    });
    script.run();
    for (const { page, offset } of rounds) {
      const [added, ...kept] = page.value.json.entries as { seq: number; n: number }[];
      expect(kept.every(({ seq, n }) => seq === n)).toBe(true);
      expect(kept.length).toBeGreaterThanOrEqual(whole[offset] === 10 ? 2 : 3);
      expect(added.seq, `at ${offset}`).toBeGreaterThan(4);
    }
  });

  test("a file without one good line skips numbers once, and not at every start", () => {
    const script = started({ [fileOf("runs", "a")]: lines(1, 5), [fileOf("runs", "b")]: lines(6, 7).toUpperCase() });
    call(script, "add");
    call(script.restart(), "add");
    const page = read(script.restart(), "runs");
    script.run();
    expect(column(page)).toEqual([9, 8, 5]);
  });

  test("lines that another program has written are passed over", () => {
    const strange = ["", "x", "9 {}", "99999999999 0 {}", "-1 0 {}"].map(checked).join("");
    const script = started({
      [fileOf("long", "a")]: lines(1, 1) + strange + checked('2 0 {"n":') + lines(3, 3) + strange,
    });
    const page = read(script, "long");
    script.run();
    expect(column(page, "n")).toEqual([3, null, 1]);
  });
});
