import { beforeAll, expect, test } from "vitest";
import { buildHarness, Script, schemaFile } from "../harness/harness.ts";

const range = "z.object({ low: z.int().default(1), high: z.int().default(9) }).prefault({})";
const moduleCode = (name: string, body: string) =>
  `#include <espalier/modules/${name}.h>\nnamespace espalier::modules::${name} { static struct : Module { ${body} } instance; }`;

let program: string;
beforeAll(async () => {
  program = await buildHarness({
    "modules/lock/schema.ts": schemaFile(`{ config: z.object({
      pin: utf8(8).default("0000").meta({ secret: true }), starts: z.int().default(0),
      inner: ${range}, outer: ${range}, bolts: z.array(z.int()).max(2).optional(),
    }) }`),
    "modules/lock/lock.cpp": moduleCode(
      "lock",
      `Result setup() override { return edit([](Config& next) { next.starts++; }); }
      Result check(const Config& next) override {
        if (next.pin.length() < 4) return Result::invalid("must have 4 digits").at(next.pin);
        if (next.inner.low > next.inner.high) return Result::conflict("is too low").at(next.inner.high);
        if (next.outer.low > next.outer.high) return Result::conflict("is too low").at(next.outer.high);
        return Result::ok();
      }`,
    ),
    "modules/pump/schema.ts": schemaFile(`{ config: z.object({ rate: z.int().default(1), max: z.int().default(1) }) }`),
    "modules/pump/pump.cpp": moduleCode(
      "pump",
      `Result check(const Config&) override { return Result::conflict("stop the pump first"); }`,
    ),
    "factory.yaml": `
      lock: {pin: "73", inner: {low: 20, high: 30}, outer: {low: 10}, bolts: [1]}
      pump: {rate: 2}`,
  });
});

const started = () => new Script(program).do("start");

test("refused factory values are logged and listed, and stay in force", () => {
  const script = started();
  const [info, config, board] = [script.get("/api/info"), script.get("/api/config/lock"), script.board()];
  script.run();
  expect(info.value.json.storage.rejected).toEqual(["lock/pin", "lock/outer/low"]);
  expect(board.value.log.trim().split("\n")).toEqual([
    expect.stringMatching(/the factory value of lock\/pin is refused: lock\/pin must have 4 digits$/),
    expect.stringMatching(/the factory value of lock\/outer\/low is refused: lock\/outer\/high is too low$/),
  ]);
  expect(config.value.json).toMatchObject({ starts: 1, inner: { low: 20, high: 30 }, outer: { low: 10 }, bolts: [1] });
});

test("other settings can be changed, and are checked against the factory values that are good", () => {
  const script = started();
  const patch = (body: object) => script.request("PATCH", "/api/config/lock", body);
  const replies = [{ inner: { high: 25 } }, { inner: { high: 19 } }, { pin: "1" }, { outer: { low: 11 } }].map(patch);
  const board = script.board();
  const config = script.restart().get("/api/config/lock");
  const reset = script.request("DELETE", "/api/config/lock");
  script.run();
  expect(replies.map(({ value }) => [value.status, value.json.path])).toEqual([
    [200, undefined],
    [409, "lock/inner/high"],
    [400, "lock/pin"],
    [409, "lock/outer/high"],
  ]);
  expect(config.value.json).toMatchObject({ starts: 2, inner: { high: 25 }, outer: { low: 10 } });
  expect(board.value.entries().join()).not.toMatch(/pin|outer/);
  expect(reset.value.status).toBeLessThan(300);
});

test("a value that has been put right, by itself or by another, is no longer listed or excused", () => {
  const script = started();
  const listedAfter = (body: object) => {
    script.request("PATCH", "/api/config/lock", body);
    return script.do("loop", 1, 1).get("/api/info");
  };
  const infos = [listedAfter({ pin: "1234" }), listedAfter({ outer: { high: 12 } })];
  const back = script.request("PATCH", "/api/config/lock", { outer: { high: 9 } });
  infos.push(script.restart().get("/api/info"));
  script.run();
  expect(infos.map(({ value }) => value.json.storage.rejected)).toEqual([["lock/outer/low"], [], []]);
  expect(back.value.status).toBe(409);
});

test("a check that refuses for another reason goes on refusing", () => {
  const script = started();
  const reply = script.request("PATCH", "/api/config/pump", { max: 5 });
  script.run();
  expect(reply.value.status).toBe(409);
});
