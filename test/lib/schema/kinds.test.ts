import { crc32 } from "node:zlib";
import { beforeAll, describe, expect, test } from "vitest";
import { buildHarness, replies, Script, schemaFile } from "../harness/harness.ts";

const files = {
  "modules/led/schema.ts": schemaFile(`{ config: z.object({ pin: gpio({ output: true }).default(2) }) }`),
  "modules/yard/schema.ts": schemaFile(`{ collections: { zones: collection({
    max: 3,
    config: z.object({ pin: gpio().optional(), days: weekdays().default([]), start: timeOfDay().default("06:00") }),
  }) } }`),
  "modules/m/schema.ts": schemaFile(`{
    config: z.object({
      start: timeOfDay().default("06:00"),
      days: weekdays().default(["sun"]),
      alerts: flags(["leak", "frost", "low-flow"]).min(1).max(2).default(["leak"]),
      until: timestamp().default(null),
      a: gpio({ output: true }).default(4),
      b: gpio().default(5),
      sensor: z.object({ pin: gpio() }).optional(),
      spares: z.array(gpio().nullable()).max(3).default([]),
      note: z.int32().default(0),
    }),
    state: z.object({ next: timeOfDay(), last: timestamp(), due: weekdays() }),
    commands: {
      skip: z.object({ days: weekdays() }),
      probe: z.object({ pin: gpio() }),
      plan: z.object({ minutes: z.int32() }),
      take: z.object({ pin: z.int().min(0).max(255) }),
      repeat: z.object({}),
    },
  }`),
  "modules/m/m.cpp": `#include <espalier/modules/m.h>
    #include <time.h>
    namespace espalier::modules::m {
    static_assert(std::is_same_v<decltype(Config::a), uint8_t> && std::is_same_v<decltype(Config::days), Weekdays>);
    static_assert(std::is_same_v<decltype(State::last), Optional<int64_t>>);
    static_assert(Config().start.minuteOfDay() == 360 && TimeOfDay("23:59").hour() == 23 && TimeOfDay(7, 5) == "07:05");
    static_assert(Config().alerts.has(Alerts::Leak) && !Config().alerts.has(Alerts::LowFlow));
    static_assert(!Config().days.has(-1) && !Config().days.has(7));
    static struct : Module {
      Result onSkip(const SkipArgs& args) override {
        return edit([&](Config& next) { for (const Weekday day : args.days) next.days.remove(day); });
      }
      Result onProbe(const ProbeArgs&) override { return Result::ok(); }
      Result onPlan(const PlanArgs& args) override {
        state.next = TimeOfDay(0, config.start.minuteOfDay() + args.minutes);
        state.last = config.until;
        tm then{};
        then.tm_wday = config.note;
        state.due.clear();
        for (int i = 0; i < 2 && config.days.has(then.tm_wday); i++) state.due.add(config.days[0]);
        return Result::ok();
      }
      Result onTake(const TakeArgs& args) override { return edit([&](Config& next) { next.a = args.pin; }); }
      Result onRepeat() override {
        return edit([](Config& next) { next.days = {Weekday::Mon, Weekday::Tue}; next.days[1] = Weekday::Mon; });
      }
    } instance;
    }`,
};

let program: string;
beforeAll(async () => {
  program = await buildHarness(files);
});

/** Starts with these entries, as an earlier firmware stored them. */
function startedWith(...entries: string[]) {
  const text = ["#espalier-settings 1 00000001", ...entries, ""].join("\n");
  const record = `${text}#crc32 ${crc32(text).toString(16).padStart(8, "0")}\n`;
  return new Script(program).flash([record, record]).do("start");
}

test("a single value may be written as people type it", () => {
  const cases: [name: string, body: string, value: unknown][] = [
    ["start", "07:15", "07:15"],
    ["start", "6:30", "06:30"],
    ["start", " 18:05:00\r\n", "18:05"],
    ["start", '{"value": "0:00"}', "00:00"],
    ["days", "mon,wed", ["mon", "wed"]],
    ["days", "Sat, SUN,\r\n", ["sat", "sun"]],
    ["days", "tue", ["tue"]],
    ["days", '""', []],
    ["days", '["FRI"]', ["fri"]],
    ["days/0", "thu", "thu"],
    ["days", "mon, tue, wed, thu, fri, sat, sun", ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]],
    ["alerts", "low-flow,frost", ["low-flow", "frost"]],
    ["until", "1798761600000", 1798761600000],
    ["until", "null", null],
    ["a", "13", 13],
  ];
  const answers = replies(
    program,
    ...cases.map(([name, body]): [string, string, string] => ["POST", `/api/m/${name}`, body]),
  );
  expect(answers.map(({ json }) => json.value)).toEqual(cases.map(([, , value]) => value));
});

test("a value of another form is refused with what the field takes, and changes nothing", () => {
  const days = "must be a list of any of mon, tue, wed, thu, fri, sat, sun, without repeats";
  const alerts = "must be a list of 1 to 2 of leak, frost, low-flow, without repeats";
  const cases: [name: string, body: string, message: string][] = [
    ...["24:00", "6:3", "630", "06:30:15", "6.30", "6:30 pm", ":30", "1".repeat(70)].map(
      (text): [string, string, string] => ["start", text, "must be a time of day such as 06:30"],
    ),
    ["days", "mon,mon", days],
    ["days", "mon wed", days],
    ["days", `mon,${"x".repeat(70)}`, days],
    ["days", '["mon", "tue", "MON"]', "is in the list twice"],
    ["days/1", "sat", days],
    ["skip", "mon,Mon", days],
    ["alerts", '""', alerts],
    ["alerts", "leak,frost,low-flow", alerts],
    ["until", "-1", "must be Unix milliseconds from 0 to 253402300799999, or null"],
    ["a", "34", "must be one of the pins 0 to 5, 12 to 23, 25 to 27, 32, 33"],
    ["probe", "6", "must be one of the pins 0 to 5, 12 to 23, 25 to 27, 32 to 39"],
    ["take", "200", "m/a: must be one of the pins 0 to 5, 12 to 23, 25 to 27, 32, 33"],
    ["repeat", "{}", `m/days: ${days}`],
  ];
  const script = new Script(program).do("start");
  const before = script.request("PATCH", "/api/config/m", { days: ["sat", "sun"] });
  const answers = cases.map(([name, body]) => script.request("POST", `/api/m/${name}`, body));
  const strict = [{ start: "6:30" }, { days: "mon" }].map((patch) => script.request("PATCH", "/api/config/m", patch));
  const after = script.get("/api/config/m");
  script.run();
  expect(answers.map(({ value }) => [value.status, value.json.message])).toEqual(cases.map((one) => [400, one[2]]));
  expect(strict.map(({ value }) => value.status)).toEqual([400, 400]);
  expect(after.value.json).toEqual(before.value.json);
});

test("C++ counts minutes around midnight, and finds each weekday by its tm_wday", () => {
  const names = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
  const monday = Date.UTC(2027, 0, 4, 12);
  const script = new Script(program).do("start");
  const fresh = script.get("/api/m");
  const rounds = names.flatMap((day) =>
    names.map((today, index) => {
      const until = monday + index * 86_400_000;
      script.request("PATCH", "/api/config/m", {
        start: "23:30",
        days: [day],
        until,
        note: new Date(until).getUTCDay(),
      });
      script.request("POST", "/api/m/plan", index % 2 ? "45" : "-1411");
      const expected = { next: index % 2 ? "00:15" : "23:59", last: until, due: day === today ? [day] : [] };
      return { reply: script.do("loop", 2, 500).get("/api/m"), expected };
    }),
  );
  script.request("POST", "/api/m/days", "mon,tue,wed");
  script.request("POST", "/api/m/skip", "wed,fri,mon");
  const left = script.get("/api/m/days");
  script.run();
  expect(fresh.value.json).toMatchObject({ next: "00:00", last: null, due: [] });
  for (const { reply, expected } of rounds) expect(reply.value.json).toMatchObject(expected);
  expect(left.value.json.value).toEqual(["tue"]);
});

test("an entity's description has its format and its options", () => {
  const answers = replies(
    program,
    ...["start", "alerts", "last", "a"].map((name): [string, string] => ["GET", `/api/m/${name}`]),
  );
  expect(answers.map(({ json }) => json)).toMatchObject([
    { type: "string", format: "time-of-day" },
    { type: "array", format: "flags", options: ["leak", "frost", "low-flow"] },
    { type: "integer", format: "timestamp", nullable: true },
    { type: "integer", format: "gpio", options: expect.arrayContaining([4, 33]) },
  ]);
});

test("stored flags lose their repeats and unknown options, and keep the rest", () => {
  const script = startedWith('m/days ["mon","mon","someday","fri"]');
  const [days, info] = [script.get("/api/m/days"), script.get("/api/info")];
  script.run();
  expect(days.value.json.value).toEqual(["mon", "fri"]);
  expect(info.value.json.storage.rejected).toEqual(["m/days"]);
});

describe("a pin", () => {
  test.each([
    ["POST", "/api/m/a", "5", "m/a", "pin 5 is in use by m/b"],
    ["POST", "/api/m/b", "4", "m/b", "pin 4 is in use by m/a"],
    ["POST", "/api/led/pin", "5", "led/pin", "pin 5 is in use by m/b"],
    ["PATCH", "/api/config/m", { sensor: { pin: 2 } }, "m/sensor/pin", "pin 2 is in use by led/pin"],
    ["PATCH", "/api/config/m", { spares: [12, null, 12] }, "m/spares/2", "pin 12 is in use by m/spares/0"],
    ["PATCH", "/api/config", { led: { pin: 13 }, m: { b: 13 } }, "m/b", "pin 13 is in use by led/pin"],
    ["POST", "/api/m/take", "2", "m/take", "m/a: pin 2 is in use by led/pin"],
  ])("that is in use is refused: %s %s %j", (method, url, body, path, message) => {
    const read: [string, string] = ["GET", "/api/config"];
    const [before, refusal, after] = replies(program, read, [method, url, body], read);
    expect(refusal).toMatchObject({ status: 409, json: { path, message } });
    expect(after?.json).toEqual(before?.json);
  });

  test("can be swapped in one write, and is free once its holder is gone", () => {
    const answers = replies(
      program,
      ["PATCH", "/api/config", { led: { pin: 4 }, m: { a: 5, b: 2 } }],
      ["PATCH", "/api/config/m", { sensor: { pin: 12 }, spares: [0, null, null] }],
      ["PATCH", "/api/config/m", { a: 12 }, { "?check": "yes" }],
      ["POST", "/api/m/probe", "12"],
      ["PATCH", "/api/config/m", { sensor: null, spares: [], a: 12, b: 0 }],
      ["DELETE", "/api/config/m"],
      ["DELETE", "/api/config"],
    );
    expect(answers.map(({ status }) => status)).toEqual([200, 200, 409, 200, 200, 409, 200]);
    expect(answers[5]?.json).toMatchObject({ path: "m/a", message: "pin 4 is in use by led/pin" });
  });

  test("in an item is named by the item's id, and is free once the item is removed", () => {
    const answers = replies(
      program,
      [
        "PATCH",
        "/api/config/yard",
        {
          zones: [
            { id: 7, pin: 12 },
            { id: 3, pin: 13 },
          ],
        },
      ],
      ["POST", "/api/yard/zones", { pin: 13 }],
      ["POST", "/api/yard/zones/7/pin", "13"],
      ["POST", "/api/m/a", "12"],
      [
        "PATCH",
        "/api/config/yard",
        {
          zones: [
            { id: 3, pin: 12 },
            { id: 7, pin: 13 },
          ],
        },
      ],
      ["DELETE", "/api/yard/zones/3"],
      ["POST", "/api/m/a", "12"],
      ["POST", "/api/yard/zones/7/days", "sat,sun"],
      ["POST", "/api/yard/zones/7/days/1", "sat"],
      ["POST", "/api/yard/zones/7/start", "7:00"],
    );
    expect(answers.map(({ status }) => status)).toEqual([200, 409, 409, 409, 200, 200, 200, 200, 400, 200]);
    expect(answers.slice(1, 4).map(({ json }) => json)).toMatchObject([
      { path: expect.stringMatching(/^yard\/zones\/.*pin$/), message: "pin 13 is in use by yard/zones/3/pin" },
      { path: "yard/zones/7/pin", message: "pin 13 is in use by yard/zones/3/pin" },
      { path: "m/a", message: "pin 12 is in use by yard/zones/7/pin" },
    ]);
    expect(answers[8]?.json.path).toBe("yard/zones/7/days");
  });

  test("that an update has made shared is logged, blocks no other write, and takes no third holder", () => {
    const script = startedWith("m/spares [12,2]");
    const board = script.board();
    const answers = [{ note: 1 }, { spares: [2] }, { a: 2 }, { spares: [] }, { spares: [2] }].map((patch) =>
      script.request("PATCH", "/api/config/m", patch),
    );
    script.run();
    expect(board.value.log).toContain("led/pin: pin 2 is in use by m/spares/1");
    expect(answers.map(({ value }) => value.status)).toEqual([200, 200, 409, 200, 409]);
    expect(answers[2]?.value.json.path).toBe("m/a");
  });
});
