import { crc32 } from "node:zlib";
import fc from "fast-check";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { Meter, NOON } from "./meter.ts";

const FILE = "/espalier-data-00000000.h";
const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];

const lineOf = (text: string) => `${text} ${crc32(text).toString(16).padStart(8, "0")}\n`;

export function savedHistoryTests(programs: { first: string; later: string }) {
  const startedAt = (ms: number, meter = new Meter(programs.first).withoutZones()) => meter.restartAt(ms);
  /** A minute for each value, which the number has from its second half on. */
  const record = (meter: Meter, ...values: number[]) => {
    for (const power of values) meter.wait(30, 10).call("put", { power }).wait(30, 10);
    return meter;
  };

  describe("a saved history", () => {
    beforeAll(() => {
      vi.stubEnv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3");
      return () => void vi.unstubAllEnvs();
    });

    test("has the last value of each minute of the clock", () => {
      const meter = startedAt(NOON + 44_000).call("put", { power: 1 });
      meter.wait(14).call("put", { power: 2 }).wait(0.5, 0.5).wait(0.5, 0.5).call("put", { power: 3 }).wait(67);
      const power = meter.history("power");
      meter.run();
      expect(power()).toEqual({ samples: [2, 3], age: 7000 });
    });

    test("outlives a power cut, with gaps for the time off", () => {
      const meter = record(startedAt(NOON), 1, 2).call("put", { power: 3 }).call("save");
      const power = record(startedAt(NOON + 5 * MINUTE, meter), 4).history("power");
      const longAfter = record(startedAt(NOON + 9 * DAY, meter), 5).history("power");
      meter.run();
      expect(power().samples).toEqual([1, 2, 3, null, null, 4]);
      expect(longAfter().samples).toEqual([null, null, null, null, null, 5]);
    });

    test.for([
      ["2026-03-28T23:00:00Z", 23],
      ["2026-10-24T22:00:00Z", 25],
    ] as const)("of days turns at the midnight %s, and %i hours later", ([midnight, hours]) => {
      const meter = startedAt(Date.parse(midnight) - 3000).call("put", { today: 7 });
      const before = meter.wait(1).history("today");
      const after = meter.wait(1).call("put", { today: 0 }).history("today");
      meter.call("put", { today: 9 }).wait((hours - 1) * 3600, 3600);
      const late = meter.wait(3599, 3599).history("today");
      const next = meter.wait(1).history("today");
      meter.run();
      expect([before(), after(), late(), next()]).toEqual([
        { samples: [] },
        { samples: [7], age: 0 },
        { samples: [7], age: hours * HOUR - 1000 },
        { samples: [7, 9], age: 0 },
      ]);
    });

    test("of days has the day on which the device went off, and goes on with it after a short break", () => {
      const meter = startedAt(NOON).call("put", { today: 7 }).wait(60, 10);
      const sameDay = startedAt(NOON + HOUR, meter).history("today");
      meter.call("put", { today: 8 }).wait(60, 10);
      meter.restart().call("put", { today: 0 }).wait(20);
      const later = meter
        .call("clock", { ms: NOON + 3 * DAY })
        .wait(1)
        .history("today");
      meter.run();
      expect([sameDay().samples, later()]).toEqual([[], { samples: [8, null, null], age: 12 * HOUR + 1000 }]);
    });

    test("goes by the uptime while the time is unknown, and then puts the time off in its place", () => {
      const meter = record(startedAt(NOON), 1).call("put", { power: 2 }).call("save");
      const undated = record(meter.restart().wait(1), 0, 3, 4).history("power", 1);
      const dated = meter
        .call("clock", { ms: NOON + 6 * MINUTE + 9000 })
        .wait(1)
        .history("power", 1);
      const restored = startedAt(NOON + 6 * MINUTE + 20_000, meter.call("save")).history("power");
      meter.run();
      expect(undated().samples).toEqual([1, 2, 3, 4]);
      expect(dated()).toEqual({ samples: [1, 2, null, null, 3, 4], age: 10_000 });
      expect(restored()).toEqual({ samples: [1, 2, null, null, 3, 4], age: 21_000 });
    });

    test("outlives restarts on a device that never knows the time", () => {
      const meter = record(new Meter(programs.first).restart().wait(1), 1, 2).call("save");
      const power = record(meter.restart().wait(1), 0, 3).history("power");
      const dated = meter.call("clock", { ms: NOON }).wait(1).history("power");
      meter.run();
      expect([power().samples, dated()]).toEqual([[1, 2, 2, 3], { samples: [1, 2, 2, 3], age: 1000 }]);
    });

    test("loses nothing when the clock is set", () => {
      const meter = record(startedAt(NOON), 1, 2);
      const setTo = (ms: number) => meter.call("clock", { ms }).wait(3).history("power");
      const seen = [NOON + 2 * MINUTE - 2000, 8e15, 1000, NOON + 10_000].map(setTo);
      meter.run();
      expect(seen.map((history) => history().samples)).toEqual([
        [1, 2],
        [1, 2, 2],
        [1, 2, 2],
        [1, 2, 2, 2],
      ]);
    });

    test("has the lines that the manual describes, appends once a period, and stays small", () => {
      const meter = record(startedAt(NOON), 1.5, 2);
      const early = meter.call("save").files();
      const late = meter.wait(600 * 60, 60).files();
      const power = startedAt(NOON + 602 * MINUTE + 5000, meter.call("save")).history("power");
      meter.run();
      const [minute, day] = [NOON / MINUTE, Math.floor(NOON / DAY)];
      const lines = [
        `m/power 60 ${minute + 1} 0 0 1.5`,
        `m/today 86400 ${day} 0 0`,
        `m/power 60 ${minute + 2} 0 1 2`,
      ].map(lineOf);
      expect(String(early.value.files[FILE])).toBe(lines.join(""));
      expect([late.value.closes, Object.keys(late.value.files)]).toEqual([602, [FILE]]);
      expect(late.value.files[FILE]?.length).toBeLessThan(4096);
      expect(power().samples).toEqual([2, 2, 2, 2, 2, 2]);
    });

    test.for(["appended", "written anew"])("is whole after a power cut at any write while it is %s", (how) => {
      const before = record(startedAt(NOON), 1, 2).call("put", { power: 3 }).call("save");
      const [board, stored] = [before.board(), before.files()];
      before.run();
      // A torn line makes the next save write the file anew.
      const files = { [FILE]: String(stored.value.files[FILE]) + (how === "appended" ? "" : "m/po") };
      const prepare = (meter: Meter) =>
        startedAt(NOON + 4 * MINUTE, meter.flash(board.value.slots).putFiles(files)).do("loop", 1, 0);
      const whole = prepare(new Meter(programs.first));
      const [from, to] = [whole.board(), whole.call("save").board()];
      whole.run();
      const meter = new Meter(programs.first);
      const outcomes = Array.from({ length: to.value.writes - from.value.writes + 1 }, (_, cut) => {
        prepare(meter).do("cut", cut).call("save");
        record(startedAt(NOON + 5 * MINUTE, meter), 4).call("save");
        return startedAt(NOON + 6 * MINUTE + 5000, meter).history("power");
      });
      meter.run();
      const seen = new Set(outcomes.map((history) => JSON.stringify(history().samples)));
      expect([...seen]).toEqual(["[1,2,3,null,null,4]", "[1,2,3,null,3,4]"]);
    });

    test("comes back from RAM after a filesystem image, and says so when it cannot be saved", () => {
      const meter = record(startedAt(NOON), 1, 2).call("save").do("format").call("restart").wait(1);
      const power = startedAt(NOON + 2 * MINUTE + 9000, meter).history("power");
      const full = record(meter.do("room", 0), 3, 4).get("/api/info");
      const mended = record(meter.do("room", 9999), 5).call("save").get("/api/info");
      const board = meter.board();
      const all = startedAt(NOON + 5 * MINUTE + 30_000, meter).history("power");
      meter.run();
      expect(power().samples).toEqual([1, 2]);
      expect([full.value.json.storage.unsaved, mended.value.json.storage.unsaved]).toEqual([true, undefined]);
      expect(board.value.log).toMatch(/^[^\n]*the histories are not saved[^\n]*\n$/);
      expect(all().samples).toEqual([1, 2, 3, 4, 5]);
    });

    test("is erased by a factory reset, and not written again", () => {
      const meter = record(startedAt(NOON), 1, 2).wait(58).call("reset").wait(2, 0.25);
      const [files, board] = [meter.files(), meter.board()];
      meter.run();
      expect([files.value.files, board.value.restarts]).toEqual([{}, 1]);
    });

    test("follows a rename and a smaller size, and starts anew with another interval", () => {
      const meter = record(startedAt(NOON - DAY), 0).call("save");
      const old = record(startedAt(NOON, meter), 1, 2, 3, 4).call("save").files();
      meter.run();
      const later = startedAt(NOON + 4 * MINUTE + 5000, new Meter(programs.later).putFiles(old.value.files));
      const [load, today] = [later.history("load"), later.history("today")];
      later.run();
      expect([load().samples, today().samples]).toEqual([[2, 3, 4], []]);
    });

    test("with a damaged byte has gaps, and never a wrong sample", () => {
      const before = record(startedAt(NOON), 11, 12, 13, 14);
      const stored = before.call("save").files();
      before.run();
      const file = stored.value.files[FILE] as Buffer;
      const meter = new Meter(programs.first);
      const damages = fc.sample(fc.tuple(fc.nat(file.length - 2), fc.integer({ min: 1, max: 255 })), {
        seed: 1,
        numRuns: 40,
      });
      const outcomes = damages.map(([at, bits]) => {
        meter.flash([]).putFiles({ [FILE]: file.map((byte, index) => (index === at ? byte ^ bits : byte)) });
        return startedAt(NOON + 4 * MINUTE + 5000, meter).history("power");
      });
      meter.run();
      for (const history of outcomes) {
        const { samples } = history();
        expect(samples.map((sample, index) => sample ?? 11 + index)).toEqual([11, 12, 13, 14]);
        expect(samples.filter(Boolean).length).toBeGreaterThanOrEqual(2);
      }
    });
  });
}
