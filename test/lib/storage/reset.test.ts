import { beforeAll, expect, test } from "vitest";
import { buildHarness, Script, schemaFile } from "../harness/harness.ts";

let program: string;
beforeAll(async () => {
  const files = {
    "modules/meter/schema.ts": schemaFile(`{
      config: z.object({ owner: utf8(8).default(""), count: z.int().default(0), counts: z.boolean().default(false) }),
      state: z.object({ erased: z.boolean(), turns: z.int().meta({ persist: 60 }) }),
      commands: { relay: z.object({}) } }`),
    "modules/meter/meter.cpp": `#include <espalier/call.h>
      #include <espalier/modules/meter.h>
      namespace espalier::modules::meter {
      static struct : Module {
        void afterFactoryReset() override { state.erased = true; }
        void loop() override {
          state.turns++;
          if ((counts_ = counts_ || config.counts)) (void)edit([](Config& next) { next.count++; });
          // As MQTT and the console write.
          Caller admin;
          admin.role = Role::Admin;
          if (relays_) call_.write("meter/owner", "relayed", admin);
        }
        Result onRelay() override { return relays_ = true, Result::ok(); }
        Call call_;
        bool counts_ = false, relays_ = false;
      } instance;
      }`,
  };
  program = await buildHarness(files, ["system", "files", "meter"]);
});

const RESET = "/api/system/factoryReset";
const blank = { owner: "", count: 0, counts: false };
const shipped = { "/logo.svg": "the maker's" };
const log = "/espalier-data-00000001.a";

function owned() {
  const script = new Script(program).putFiles({ ...shipped, [log]: "anna came home" }).do("start");
  script.request("POST", "/api/meter/owner", "anna");
  script.request("PUT", "/api/files/chime.wav", "anna sings");
  return script;
}

test("nothing that is written between a reset and its restart outlives it", () => {
  const script = owned();
  script.request("POST", "/api/meter/counts", "on");
  script.request("POST", "/api/meter/relay");
  script.do("loop", 2, 10);
  const reset = script.open("POST", RESET);
  reset.send("{");
  const waiting = script.open("PATCH", "/api/config/meter").send({ owner: "waited" }).end();
  const answers = [
    reset.send("}").finish(),
    waiting.finish(),
    script.request("POST", "/api/meter/owner", "late"),
    script.request("PUT", "/api/config/meter", { owner: "late" }, { "?check": "yes" }),
    script.request("POST", RESET),
  ];
  script.request("PUT", "/api/files/late.txt", "late");
  const board = script.do("loop", 9, 100).board();
  const [config, left] = [script.restart().get("/api/config/meter"), script.files()];
  const turns = script.get("/api/meter/turns");
  script.run();
  expect(answers.map(({ value }) => value.status)).toEqual([200, 409, 409, 409, 200]);
  expect(answers[2]?.value.json.message).toBe("a factory reset is under way");
  expect([board.value.restarts, config.value.json, turns.value.json.value]).toEqual([1, blank, 0]);
  expect(Object.keys(left.value.files)).toEqual(Object.keys(shipped));
});

test("a reset is finished once, and what the next owner makes stays", () => {
  const script = owned();
  script.request("POST", RESET);
  const first = script.restart().get("/api/meter/erased");
  script.request("PUT", "/api/files/chime.wav", "bob sings");
  const second = script.restart().get("/api/meter/erased");
  const left = script.files();
  script.run();
  expect([first.value.json.value, second.value.json.value]).toEqual([true, false]);
  expect(String(left.value.files["/chime.wav"])).toBe("bob sings");
});

test("a file of the image stays though an upload has replaced it, and a deleted upload leaves no trace", () => {
  const script = owned();
  script.request("PUT", "/api/files/logo.svg", "edited");
  script.request("DELETE", "/api/files/chime.wav");
  const before = script.files();
  script.request("POST", RESET);
  const after = script.restart().files();
  script.run();
  expect([before, after].map(({ value }) => Object.keys(value.files).sort())).toEqual([
    [log, "/logo.svg"],
    ["/logo.svg"],
  ]);
});

test("a reset that the flash refuses erases nothing, and the device goes on", () => {
  const script = owned().do("fail", 0, 1000);
  const refused = script.request("POST", RESET);
  const write = script.do("fail", 0, 0).request("POST", "/api/meter/count", "1");
  const [config, left] = [script.restart().get("/api/config/meter"), script.files()];
  script.run();
  expect([refused.value.status, write.value.status, config.value.json.owner]).toEqual([507, 200, "anna"]);
  expect(Object.keys(left.value.files)).toEqual(expect.arrayContaining([log, "/chime.wav"]));
});

test("a power cut at any write of a reset, or of the start that finishes it, leaves it undone or finished", () => {
  const measured = owned();
  const marks = [measured.board()];
  measured.request("POST", RESET);
  marks.push(measured.board(), measured.restart().board());
  measured.run();
  expect(marks[0]?.value.slots.join()).toContain("anna");
  const [began = 0, restarted = 0, finished = 0] = marks.map(({ value }) => value.writes);

  const script = new Script(program);
  const outcomes = Array.from({ length: finished - began }, (_, write) => {
    script
      .do("power-off")
      .flash([])
      .putFiles({ ...shipped, [log]: "anna came home" })
      .do("start");
    script.request("POST", "/api/meter/owner", "anna");
    script.request("PUT", "/api/files/chime.wav", "anna sings");
    const inStart = write - (restarted - began);
    if (inStart < 0) script.do("cut", write);
    script.request("POST", RESET);
    if (inStart >= 0) script.do("power-off").do("cut", inStart).do("start");
    return { config: script.restart().get("/api/config/meter"), left: script.files(), board: script.board() };
  });
  script.run();
  const kinds = outcomes.map(({ config, left, board }) => {
    const contents = Object.values(left.value.files).join();
    const isUndone = config.value.json.owner === "anna" && /came home/.test(contents) && /sings/.test(contents);
    const isFinished = contents === "the maker's" && !board.value.slots.join().includes("anna");
    return isUndone ? "u" : isFinished && config.value.json.owner === "" ? "f" : "?";
  });
  expect(kinds.join("")).toMatch(/^u+f+$/);
});
