import { describe, expect, test } from "vitest";
import { Meter, NOON } from "./meter.ts";

const ZONES = "/api/g/zones";

export function savedItemTests(programs: { first: string }) {
  const startedAt = (ms: number, meter = new Meter(programs.first)) => meter.restartAt(ms);
  const pour = (meter: Meter, id: number, litres: number) => meter.request("POST", `${ZONES}/${id}/pour`, { litres });
  /** The factory file's zone 1, and zones 2 and 3. Each has had ten times its id in litres. */
  const withThree = () => {
    const meter = startedAt(NOON);
    for (const name of ["Beds", "Pots"]) meter.request("POST", ZONES, { name });
    for (const id of [1, 2, 3]) pour(meter, id, id * 10);
    return meter.wait(60, 10);
  };

  describe("an item's saved values", () => {
    test("follow its id through a reordering, a removal and a power cut", () => {
      const meter = withThree();
      meter.request("PATCH", `${ZONES}/3`, { level: 7, boost: true });
      meter.request("PATCH", "/api/config/g", { zones: [{ id: 3, level: 7, boost: true }, { id: 2 }, {}] });
      pour(meter, 4, 1);
      const fresh = meter.wait(60, 10).history("zones/4/flow");
      const zones = startedAt(NOON + 125_000, meter).get(ZONES);
      const histories = [1, 2, 3, 4].map((id) => meter.history(`zones/${id}/used/litres`));
      const files = meter.files();
      meter.run();
      expect(zones.value.json).toEqual([
        { id: 3, name: "", level: 7, boost: false, flow: 0, used: { litres: 30 } },
        { id: 2, name: "", level: 0, boost: false, flow: 0, used: { litres: 20 } },
        { id: 4, name: "", level: 0, boost: false, flow: 0, used: { litres: 1 } },
      ]);
      expect([fresh, ...histories].map((history) => history().samples)).toEqual([[1], [], [20, 20], [30, 30], [1]]);
      expect(Object.values(files.value.files).join()).not.toContain("zones/1/");
    });

    test("do not come back when its id is given again", () => {
      const meter = withThree();
      pour(meter, 3, 5);
      meter.request("DELETE", `${ZONES}/3`);
      meter.wait(1).request("PATCH", "/api/config/g", { zones: [{ id: 3 }] });
      const zones = startedAt(NOON + 70_000, meter.call("save")).get(ZONES);
      const history = meter.history("zones/3/used/litres");
      meter.run();
      expect([zones.value.json, history().samples]).toMatchObject([[{ id: 3, used: { litres: 0 } }], []]);
    });

    test("are kept for an item of the factory file, through a reset of the settings too", () => {
      const meter = startedAt(NOON);
      pour(meter, 1, 10);
      const first = meter.wait(60, 10).restart().get(`${ZONES}/1`);
      meter.request("PATCH", `${ZONES}/1`, { level: 2 });
      const second = meter.wait(60, 10).restart().get(`${ZONES}/1`);
      meter.request("POST", ZONES, {});
      pour(meter, 2, 20);
      meter.call("save").request("DELETE", "/api/config/g");
      meter.request("PATCH", "/api/config/g", { zones: [{ id: 1 }, { id: 2 }] });
      const third = meter.restart().get(ZONES);
      meter.run();
      expect([first, second, third].map(({ value }) => value.json)).toMatchObject([
        { name: "Lawn", used: { litres: 10 } },
        { name: "Lawn", level: 2 },
        [{ level: 0, used: { litres: 10 } }, { used: { litres: 0 } }],
      ]);
    });

    test("wait for their period, or go along with an ordinary setting", () => {
      const meter = withThree();
      const before = meter.board();
      meter.request("PATCH", `${ZONES}/2`, { level: 5, boost: true });
      const after = meter.wait(50, 10).board();
      meter.set({ plain: 1 });
      const joined = meter.restart().get(`${ZONES}/2`);
      meter.request("PATCH", `${ZONES}/3`, { level: 6 });
      const saved = meter.wait(60, 10).restart().get(`${ZONES}/3`);
      meter.run();
      expect(after.value.writes).toBe(before.value.writes);
      expect([joined.value.json, saved.value.json]).toMatchObject([{ level: 5, boost: false }, { level: 6 }]);
    });

    test("are all old or all new after a power cut at any write", () => {
      const before = withThree();
      const [board, stored] = [before.board(), before.files()];
      before.run();
      const prepare = (meter: Meter) => {
        meter.flash(board.value.slots).putFiles(stored.value.files).restart();
        pour(meter, 2, 1);
        meter.request("PATCH", `${ZONES}/3`, { level: 4 });
        return meter;
      };
      const whole = prepare(new Meter(programs.first));
      const [from, to] = [whole.board(), whole.call("save").board()];
      whole.run();
      const meter = new Meter(programs.first);
      const outcomes = Array.from({ length: to.value.writes - from.value.writes + 1 }, (_, cut) =>
        prepare(meter).do("cut", cut).call("save").restart().get(ZONES),
      );
      meter.run();
      const seen = outcomes.map(({ value }) => value.json.map(({ level, used }) => `${used.litres}/${level}`).join());
      expect([...new Set(seen)]).toEqual(["10/0,20/0,30/0", "10/0,21/0,30/4"]);
    });
  });
}
