import { describe, expect, test } from "vitest";
import type { Later, Reply } from "../harness/harness.ts";
import { Meter } from "./meter.ts";

const jsonOf = (replies: Later<Reply>[]) => replies.map(({ value }) => value.json);

export function savedValueTests(programs: { first: string; later: string }) {
  const started = () => new Meter(programs.first).do("start").do("loop", 1, 0);

  describe("saved state", () => {
    test("is back before setup() with all its digits, and a power cut loses no more than its period", () => {
      const meter = started().call("put", { total: 123456.125 }).wait(60).call("put", { total: 2 }).wait(59);
      const values = meter.restart().get("/api/m/atSetup/value");
      const loose = meter.get("/api/m/loose/value");
      // An answer rounds as a float does. The difference does not.
      meter.call("put", { total: 0.1 + 0.2 }).wait(60);
      const exact = meter.restart().values();
      const board = meter.board();
      meter.run();
      expect(Math.fround(values.value.json)).toBe(123456.125);
      expect([loose.value.json, exact.value.json.atSetup, board.value.log]).toEqual([0, 0.1 + 0.2, ""]);
    });

    test("takes any type, and keeps the last number when a sum has become NaN", () => {
      const meter = started().call("put", { total: 7 }).call("fill").wait(60).call("spoil").wait(240, 10);
      const values = meter.restart().values();
      meter.run();
      const parts = [
        { sum: null, mode: "low" },
        { sum: 2.5, mode: "high" },
      ];
      expect(values.value.json).toMatchObject({ total: 7, kept: { count: 300, name: 'a"\n', parts } });
    });

    test("is written once in a period however often it changes, and not at all while it rests", () => {
      const meter = started();
      const boards = Array.from({ length: 30 }, (_, step) => {
        if (step < 18) meter.call("put", { total: step + 1 }).set({ dimmer: step + 1 });
        return meter.do("mount", 0).wait(10).board();
      });
      meter.restart().wait(600, 10);
      const afterRestart = meter.board();
      meter.run();
      const writes = [0, ...[...boards, afterRestart].map(({ value }) => value.writes)];
      const saves = writes.flatMap((count, step) => (step > 0 && count !== writes[step - 1] ? step * 10 : []));
      expect(saves).toEqual([60, 120, 180]);
    });

    test.for(["restart", "save"])("and deferred settings are stored by %s", (command) => {
      const meter = started().call("put", { total: 3 });
      meter.set({ dimmer: 4, lamp: { text: "x" } });
      const values = meter.call(command).wait(1).restart().values();
      meter.run();
      expect(values.value.json).toMatchObject({ total: 3, dimmer: 4, lamp: { text: "x" } });
    });

    test("outlives a reset of the settings, but not a factory reset", () => {
      const meter = started().call("put", { total: 3 }).wait(60);
      meter.set({ dimmer: 4, plain: 1 });
      meter.request("DELETE", "/api/config");
      const afterReset = meter.restart().values();
      meter.wait(59).call("put", { total: 5 }).set({ dimmer: 6 });
      meter.call("reset").call("put", { total: 8 }).call("save").wait(2);
      const afterFactoryReset = meter.restart().values();
      meter.run();
      expect(jsonOf([afterReset, afterFactoryReset])).toMatchObject([
        { total: 3, dimmer: 0, plain: 0 },
        { total: 0, dimmer: 0 },
      ]);
    });

    test("follows a change of the schema, and is whole again after a rollback", () => {
      const meter = started().call("put", { total: 3 }).call("fill");
      meter.set({ dimmer: 4, fade: 5 });
      const old = meter.call("save").board();
      meter.run();
      const later = new Meter(programs.later).flash(old.value.slots).do("start");
      const [values, info] = [later.values(), later.get("/api/info")];
      later.set({ dimmer: 9 });
      const board = later.board();
      later.run();
      expect(values.value.json).toEqual({ dimmer: 4, fade: 0, sum: 3, kept: { count: 1 }, load: 0, today: 0 });
      expect(info.value.json.storage.rejected).toEqual(["m/kept/count"]);

      const back = new Meter(programs.first).flash(board.value.slots).do("start");
      const again = back.values();
      back.run();
      expect(again.value.json).toMatchObject({ total: 3, dimmer: 9, kept: { count: 300, name: 'a"\n' } });
    });

    test("and a deferred setting are both old or both new after a power cut at any write", () => {
      const before = started().call("put", { total: 1 });
      before.set({ plain: 7, dimmer: 1 });
      const old = before.call("save").board();
      const change = (meter: Meter) => meter.do("mount", 0).call("put", { total: 2 }).set({ dimmer: 2 });
      change(before.restart());
      const [from, to] = [before.board(), before.wait(60, 60).board()];
      before.run();
      const meter = new Meter(programs.first);
      const outcomes = Array.from({ length: to.value.writes - from.value.writes + 1 }, (_, cut) => {
        change(meter.flash(old.value.slots).restart());
        return meter.do("cut", cut).wait(60, 60).restart().values();
      });
      meter.run();
      const seen = jsonOf(outcomes).map(({ total, dimmer, plain }) => `${total} ${dimmer} ${plain}`);
      expect([...new Set(seen)]).toEqual(["1 1 7", "2 2 7"]);
    });
  });

  describe("a setting that is stored later or never", () => {
    test.for([{ dimmer: 5 }, { scene: 5 }, { lamp: { key: "k" } }, { lamp: { blink: true } }])(
      "%j moves the ETag, reaches /ws and onChange, and writes nothing",
      (patch) => {
        const meter = started().do("join", 1).do("loop", 20, 10);
        meter.received(1);
        meter.set({ lamp: { key: "first" } });
        const before = meter.get("/api/config/m");
        meter.do("loop", 20, 10).received(1);
        const written = meter.set(patch);
        const received = meter.do("loop", 20, 10).received(1);
        const [values, board] = [meter.values(), meter.board()];
        meter.run();
        const { etag } = written.value.headers;
        expect([written.value.status, board.value.writes, etag === before.value.headers.etag]).toEqual([200, 0, false]);
        expect(received.value.messages).toContainEqual(expect.objectContaining({ type: "config", etag }));
        expect(values.value.json.told).toBe(Number(!("lamp" in patch)));
      },
    );

    test("goes along with an ordinary one, unless it is in RAM only", () => {
      const meter = started();
      meter.set({ dimmer: 1, scene: 2, lamp: { blink: true } });
      meter.set({ plain: 3, scene: 4 });
      const values = meter.restart().values();
      meter.run();
      expect(values.value.json).toMatchObject({ dimmer: 1, plain: 3, scene: 0, lamp: { blink: false } });
    });

    test("is saved without the values of a write that is still arriving", () => {
      const meter = started().wait(59);
      meter.set({ dimmer: 1 });
      meter.open("PATCH", "/api/config/m").send('{"dimmer": 2, "plain": 2, ');
      const values = meter.wait(1).restart().values();
      meter.run();
      expect(values.value.json).toMatchObject({ dimmer: 1, plain: 0 });
    });

    test("is refused at once when it has no room, and is not kept out by state that has none", () => {
      const meter = new Meter(programs.first).do("capacity", 300).do("start");
      meter.set({ dimmer: 2 });
      const texts = Array.from({ length: 30 }, (_, step) => "x".repeat(step * 10 + 10));
      const writes = texts.map((text) => meter.set({ lamp: { text } }));
      const saved = meter.call("fill").request("POST", "/api/m/save");
      const board = meter.board();
      const values = meter.restart().values();
      meter.run();
      const statuses = writes.map(({ value }) => value.status);
      expect([...new Set(statuses), saved.value.status]).toEqual([200, 507, 507]);
      expect(board.value.log).toContain("m/kept/parts is not saved: the settings leave no room");
      expect(values.value.json).toMatchObject({ dimmer: 2, lamp: { text: texts[statuses.lastIndexOf(200)] } });
    });

    test("is reported when the flash fails, refused from then on, and saved once the flash works", () => {
      const meter = started().do("mount", 1).do("fail", 0, 1e9).do("join", 1);
      const accepted = meter.set({ dimmer: 1 });
      meter.call("put", { total: 2 }).wait(50).received(1);
      const [received, board] = [meter.wait(130).received(1), meter.board()];
      const refused = [meter.set({ dimmer: 3 }), meter.request("POST", "/api/m/save")];
      const info = meter.do("fail", 0, 0).wait(60).get("/api/info");
      const values = meter.restart().values();
      meter.run();
      expect([accepted, ...refused].map(({ value }) => value.status)).toEqual([200, 507, 507]);
      expect(received.value.messages.find(({ type }) => type === "info").info.storage.unsaved).toBe(true);
      expect(board.value.log.match(/m\/\w+ is not saved/g)).toEqual(["m/dimmer is not saved", "m/total is not saved"]);
      expect(info.value.json.storage).not.toHaveProperty("unsaved");
      expect(values.value.json).toMatchObject({ dimmer: 1, total: 2 });
    });
  });
}
