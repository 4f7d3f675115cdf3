import { beforeAll, expect, test } from "vitest";
import { buildHarness, replies, Script, schemaFile } from "../harness/harness.ts";

let program: string;
beforeAll(async () => {
  program = await buildHarness({
    "modules/a/schema.ts": schemaFile(`{ config: z.object({
      n: z.int().min(0).max(9).default(1),
      key: z.string().max(8).default("").meta({ secret: true }),
      note: z.string().max(8).nullable().default("note"),
      g: z.object({ x: z.int().default(1), pin: z.string().max(4).meta({ secret: true }).default("") }).prefault({ x: 2 }),
      proxy: z.object({ host: z.string().max(8), port: z.int().default(80) }).optional(),
      broker: z.object({
        key: utf8(8).default("").meta({ secret: true }),
        port: z.int().default(1),
        tls: z.object({ pin: utf8(8).optional().meta({ secret: true }) }).nullable().default(null),
      }).optional(),
      nets: z.array(z.object({ ssid: utf8(8), pass: utf8(8).default("").meta({ secret: true }), on: z.boolean().default(true) })).max(3).default([]),
    }), state: z.object({ t: z.number() }) }`),
    "modules/big/schema.ts": schemaFile(
      `{ config: z.object({ text: utf8(3000).default(""), list: z.array(z.int()).max(200).default([]) }) }`,
    ),
    "modules/network/schema.ts": schemaFile(
      `{ config: z.object({ name: z.string().max(8).default("").meta({ needsRestart: true }) }) }`,
    ),
    "factory.yaml": "a:\n  n: 3\n",
  });
});

const A = "/api/config/a";
const unset = { set: false };
const factory = { n: 3, key: unset, note: "note", g: { x: 2, pin: unset }, nets: [] };

/** The entries that are stored after these requests, which shows the secrets. */
function storedAfter(...requests: Parameters<Script["request"]>[]) {
  const script = new Script(program).do("start");
  const answers = requests.map((request) => script.request(...request));
  const board = script.board();
  script.run();
  return { last: answers.at(-1)?.value, entries: board.value.entries() };
}

test("all the paths of the settings give them, with the factory's values", () => {
  const [all, json, one, slash, unknown] = replies(
    program,
    ["GET", "/api/config"],
    ["GET", "/api/config.json"],
    ["GET", A],
    ["GET", `${A}/`],
    ["GET", "/api/config/c"],
  );
  expect(all?.json).toEqual({ a: factory, big: { text: "", list: [] }, network: { name: "" } });
  expect([json?.json, one?.json, slash?.json, unknown?.status]).toEqual([all?.json, factory, factory, 404]);
});

test("PATCH merges, and null resets a value, a group or a module", () => {
  const [, merged, value, group, module] = replies(
    program,
    ["PATCH", A, { n: 5, note: "x", key: "k", g: { x: 7, pin: "1" }, proxy: { host: "h" } }],
    ["POST", A, { proxy: { port: 81 } }],
    ["PATCH", A, { n: null, note: null, proxy: { port: null } }],
    ["PATCH", A, { g: null, proxy: null }],
    ["PATCH", "/api/config", { a: null }],
  );
  expect(merged?.json).toEqual({
    n: 5,
    key: { set: true },
    note: "x",
    g: { x: 7, pin: { set: true } },
    proxy: { host: "h", port: 81 },
    nets: [],
  });
  expect(value?.json).toMatchObject({ n: 3, note: "note", proxy: { host: "h", port: 80 } });
  expect(group?.json).toEqual({ ...factory, key: { set: true } });
  expect(module?.json.a).toEqual(factory);
});

test("PUT returns what is left out to its default, but for secrets and other modules, and can store a null", () => {
  const [, put] = replies(
    program,
    [
      "PATCH",
      "/api/config",
      { a: { n: 5, key: "k", g: { x: 7, pin: "1" }, proxy: { host: "h" } }, network: { name: "n" } },
    ],
    ["PUT", "/api/config", { a: { note: null } }],
  );
  expect(put?.json).toMatchObject({ network: { name: "n" } });
  expect(put?.json.a).toEqual({ n: 3, key: { set: true }, note: null, g: { x: 2, pin: { set: true } }, nets: [] });
});

test("DELETE spares a module with keepOnReset, and one called network can decline that", async () => {
  const withOption = (option: string) => schemaFile(`{ ${option}, config: z.object({ n: z.int().default(0) }) }`);
  const own = await buildHarness({
    "modules/modem/schema.ts": withOption("keepOnReset: true"),
    "modules/network/schema.ts": withOption("keepOnReset: false"),
  });
  const [, all] = replies(
    own,
    ["PATCH", "/api/config", { modem: { n: 1 }, network: { n: 1 } }],
    ["DELETE", "/api/config"],
  );
  expect(all?.json).toEqual({ modem: { n: 1 }, network: { n: 0 } });
});

test("DELETE returns to factory values, and spares the network unless it is named", () => {
  const [, all, named] = replies(
    program,
    ["PATCH", "/api/config", { a: { n: 5, key: "k" }, network: { name: "n" } }],
    ["DELETE", "/api/config"],
    ["DELETE", "/api/config/network"],
  );
  expect([all?.json.a, all?.json.network, named?.json]).toEqual([factory, { name: "n" }, { name: "" }]);
});

test.each([
  [{ a: { n: 10 } }, "a/n", "must be a whole number from 0 to 9"],
  [{ a: { n: "1" } }, "a/n", "must be a whole number from 0 to 9"],
  [{ a: { N: 1 } }, "a/N", "is not a known name"],
  [{ a: { t: 1 } }, "a/t", "is not a setting"],
  [{ c: {} }, "c", "is not a known name"],
  [{ a: { g: 1 } }, "a/g", "must be an object"],
  [{ a: { proxy: {} } }, "a/proxy/host", "is required"],
  [{ a: { proxy: { host: null } } }, "a/proxy/host", "has no default to return to"],
  [{ a: { nets: [{ ssid: "a" }, { ssid: "123456789" }] } }, "a/nets/1/ssid", "must be text of at most 8 bytes"],
  [{ a: { nets: [{ ssid: "a", on: null }] } }, "a/nets/0/on", "must be true or false"],
  [{ a: { nets: Array(4).fill({ ssid: "a" }) } }, "a/nets", "must be a list of at most 3 items"],
  [{ a: { key: { set: true, x: 1 } } }, "a/key", "must be text of at most 8 characters"],
  [{ a: { '"<\\': 1 } }, 'a/"<\\', "is not a known name"],
])("%j is refused at %s, and changes no module", (patch, path, message) => {
  const [refused, after] = replies(
    program,
    ["PATCH", "/api/config", { network: { name: "n" }, ...patch }],
    ["GET", "/api/config"],
  );
  expect(refused).toMatchObject({ status: 400, json: { code: "bad_value", message, path } });
  expect([after?.json.network, after?.json.a]).toEqual([{ name: "" }, factory]);
});

test.each(["", "null", "[]", "{", "{} {}", "n=1"])("the body %j gets 400", (body) => {
  expect(replies(program, ["PATCH", A, body])[0]?.status).toBe(400);
});

test("a body past 32 kB gets 413", () => {
  const [fits, large] = replies(program, ["PATCH", A, "{}".padEnd(32768)], ["PATCH", A, "{}".padEnd(32769)]);
  expect([fits?.status, large?.status]).toEqual([200, 413]);
});

test("a secret of asterisks is stored like any other, and writing back what was read keeps it", () => {
  const { entries } = storedAfter(
    ["PATCH", A, { key: "********" }],
    ["PUT", A, { key: { set: true }, g: { pin: unset } }],
    ["PATCH", A, { key: unset }],
  );
  expect(entries).toEqual(['a/key "********"']);
});

test("the secrets of an optional object outlive a PUT that has the object, and go with the object", () => {
  const start: Parameters<Script["request"]> = ["PATCH", A, { broker: { key: "k", port: 2, tls: { pin: "p" } } }];
  const read = { key: { set: true }, tls: { pin: { set: true } } };
  for (const put of [
    ["PUT", A, { broker: read }],
    ["PUT", "/api/config", { a: { broker: { tls: {} } } }],
    ["PUT", "/api/a/broker", read],
  ] as const) {
    expect(storedAfter(start, [...put]).entries).toEqual(['a/broker {"key":"k","port":1,"tls":{"pin":"p"}}']);
  }
  expect(storedAfter(start, ["PUT", A, {}], ["PUT", A, { broker: read }]).entries).toEqual([
    'a/broker {"key":"","port":1,"tls":{}}',
  ]);
});

test("a secret in an array stays with its item when the items move", () => {
  const start: Parameters<Script["request"]> = [
    "PATCH",
    A,
    {
      nets: [
        { ssid: "a", pass: "1" },
        { ssid: "b", pass: "2" },
        { ssid: "c", pass: "3" },
      ],
    },
  ];
  const moved = storedAfter(start, [
    "PATCH",
    A,
    { nets: [{ pass: { set: true }, ssid: "c", on: false }, { ssid: "b" }, { ssid: "d", pass: unset }] },
  ]);
  expect(moved.entries).toEqual([
    'a/nets [{"ssid":"c","pass":"3","on":false},{"ssid":"b","pass":"2","on":true},{"ssid":"d","pass":"","on":true}]',
  ]);
  const renamed = storedAfter(start, ["PATCH", A, { nets: [{ ssid: "z", pass: { set: true } }] }]);
  expect(renamed.last).toMatchObject({
    status: 409,
    json: { path: "a/nets/0", message: expect.stringContaining("send its secret again") },
  });
});

test("the ETag follows a module's own settings, secrets too, and a stale If-Match gets 412", () => {
  const steps: Parameters<Script["request"]>[] = [
    ["PATCH", A, { key: "1" }],
    ["PATCH", "/api/config/network", { name: "n" }],
    ["GET", A],
    ["PATCH", A, { key: "2" }],
  ];
  const [older = "", , same, newer = ""] = replies(program, ...steps).map(({ headers }) => headers.etag);
  expect([same === older, newer === older]).toEqual([true, false]);
  const checks = replies(
    program,
    ...steps,
    ["GET", A, undefined, { "If-None-Match": newer }],
    ["PATCH", A, { n: 1 }, { "If-Match": older }],
    ["DELETE", A, undefined, { "If-Match": older }],
    ["PUT", A, {}, { "If-Match": `W/${newer}` }],
    ["PATCH", A, { n: 1 }, { "If-Match": `${older}, ${newer}` }],
    ["PATCH", A, { n: 2 }, { "If-Match": "*" }],
  );
  expect(checks.slice(steps.length).map(({ status }) => status)).toEqual([304, 412, 412, 412, 200, 200]);
});

test("/api/info tells when a restart is needed", () => {
  const [, calm, , needed] = replies(
    program,
    ["PATCH", A, { n: 1 }],
    ["GET", "/api/info"],
    ["PATCH", "/api/config/network", { name: "n" }],
    ["GET", "/api/info"],
  );
  expect([calm?.json.restartNeeded, needed?.json.restartNeeded]).toEqual([false, true]);
});

test("a second writer waits until the first is done or gone, and readers see nothing half-written", () => {
  const script = new Script(program).do("start");
  const slow = script.open("PATCH", A).send('{"n":6,"note":"a');
  const second = script.open("POST", "/api/a/n").send("5").end();
  const [waiting, read] = [second.read(), script.get(A)];
  const [first, next] = [slow.send('b"}').finish(), second.finish()];
  script.open("PATCH", A).send('{"n":8,').close();
  const afterVanished = script.request("PATCH", A, { note: "c" });
  script.open("PATCH", A).send('{"n":99,');
  const afterRefused = script.request("PATCH", A, { note: "d" });
  script.run();
  expect([waiting.value.status, next.value.json.value]).toEqual([0, 5]);
  expect([read.value.json, first.value.json]).toEqual([factory, { ...factory, n: 6, note: "ab" }]);
  expect([afterVanished.value.json, afterRefused.value.json]).toMatchObject([
    { n: 5, note: "c" },
    { n: 5, note: "d" },
  ]);
});

test("a stalled writer loses its turn, and what it sends later goes nowhere", () => {
  const script = new Script(program).do("start");
  const stalled = script.open("PATCH", A).send('{"n":5,');
  script.do("loop", 1, 2000);
  const other = script.open("PATCH", A).send('{"note":');
  const late = stalled.send('"note":"late"}').finish();
  const done = other.send('"mine"}').finish();
  script.run();
  expect([late.value.status, done.value.json]).toEqual([503, { ...factory, note: "mine" }]);
});

const large = { text: 'é"😀\n'.repeat(300), list: Array.from({ length: 200 }, (_, index) => index * 1000) };

test("a large reply streams in pieces of any size, with a small buffer, beside other replies", () => {
  const script = new Script(program).do("start");
  script.request("PUT", "/api/config/big", large);
  const calls = [97, 700, 5000].map((size) => ({ size, call: script.open("GET", "/api/config/big").end() }));
  for (let round = 0; round < 5; round++) for (const { call, size } of calls) call.read(size, 1);
  const results = calls.map(({ call, size }) => call.read(size));
  script.run();
  for (const { value } of results) expect(value).toMatchObject({ json: large, borrowed: 768 });
});

test("a save waits a little for a long reply, and then cuts it rather than mix two versions", () => {
  const script = new Script(program).do("start");
  script.request("PUT", "/api/config/big", large);
  const reader = script.open("GET", "/api/config/big").end();
  reader.read(500, 3);
  const write = script.open("PATCH", "/api/config/big").send({ list: [] }).end();
  const early = write.read();
  const late = script.do("loop", 1, 2000) && write.finish();
  const rest = reader.read();
  script.run();
  expect([early.value.status, late.value.status, rest.value.state]).toEqual([0, 200, "broken"]);
});

test("with ?check=yes a write tells what it would change, and changes nothing", () => {
  const check = { "?check": "yes" };
  const script = new Script(program).do("start");
  const preview = script.request("PATCH", "/api/config", { a: { n: 3, key: "new" }, network: { name: "x" } }, check);
  const refused = script.request("PATCH", A, { n: 10 }, check);
  const single = script.request("POST", "/api/a/n", "5", check);
  const [after, board] = [script.get(A), script.board()];
  script.run();
  expect(preview.value.json).toEqual({ changed: ["a/key", "network/name"], restartNeeded: true });
  expect([refused.value.status, single.value.status]).toEqual([400, 400]);
  expect([after.value.json, board.value.writes]).toEqual([factory, 0]);
});
