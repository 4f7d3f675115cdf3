import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { startBroker } from "../modules/mqtt/broker.ts";
import { labFiles, labModules } from "../modules/mqtt/lab.ts";
import { writeFiles } from "../support/folders.ts";
import { makeProject, startSimulator } from "../support/simulator.ts";
import {
  type Outcome,
  overCommandLine,
  overConsoleRoute,
  overHttp,
  overMqtt,
  overTerminals,
  type Request,
  type Transport,
} from "./transports.ts";

interface Case extends Request {
  gives: Outcome;
  /** Where a body names the value, the path is a module's, which exists and takes POST. */
  namedInBody?: Outcome;
  /** What then differs from the factory settings. */
  stores?: object;
}

const CODES: Record<number, string> = {
  400: "bad_value",
  401: "unauthorized",
  403: "forbidden",
  404: "not_found",
  405: "method_not_allowed",
};
const refusal = (status: number, path: string, message: string, code = CODES[status]) => ({
  status,
  code,
  path,
  message,
});

const reads = (path: string, values: Outcome["values"]): Case => ({ path, gives: { values } });
function sets(path: string, body: string, value: unknown): Case {
  const [, ...names] = path.toLowerCase().split("/");
  const stores = names.reduceRight((inner, name) => ({ [name]: inner }), value) as object;
  return { path, body, gives: { values: { [path.toLowerCase()]: value } }, stores };
}
const refuses = (path: string, body: string, message: string, at = path): Case => ({
  path,
  body,
  gives: refusal(400, at, message),
});
const lacks = (path: string, body?: string): Case => ({
  path,
  body,
  gives: refusal(404, path, "there is no such module, value or command"),
});

const table: Record<string, Case> = {
  "a number is read": reads("lab/target", { "lab/target": 21 }),
  "state is read, in any letter case": reads("LAB/Phase", { "lab/phase": "idle" }),
  "an array is read": reads("lab/slots", { "lab/slots/0": 6 }),
  "a nested value is read": reads("lab/hc2/target", { "lab/hc2/target": 20 }),
  "a group is read": reads("lab/hc1", { "lab/hc1/target": 20 }),

  "a number is set": sets("lab/target", "22.5", 22.5),
  "a number is set from a text": sets("Lab/TARGET", '"19"', 19),
  "a boolean is set from a word": sets("lab/lamp", "ON", true),
  "a choice is set in another letter case": sets("lab/mode", "Heat", "heat"),
  "a text is set without quotes": sets("lab/note", "two wörds = 100% +&", "two wörds = 100% +&"),
  "a text is emptied": sets("lab/note", '""', ""),
  "a nested value is set": sets("lab/hc2/target", "17", 17),
  "an item is set": { ...sets("lab/slots/0", "7", 7), stores: { slots: [7] } },

  "a number is out of range": refuses("lab/hc1/target", "30.5", "must be a number from 5 to 30"),
  "a word is no number": refuses("lab/target", "warm", "must be a number from 5 to 30"),
  "a text is too long": refuses("lab/note", "x".repeat(21), "must be text of at most 20 characters"),
  "an item is out of range": refuses("lab/slots", "[1,24]", "must be a whole number from 0 to 23", "lab/slots/1"),
  "an item is not there": { path: "lab/slots/2", gives: refusal(404, "lab/slots/2", "is not there now") },
  "state is not set": {
    path: "lab/runs",
    body: "1",
    gives: refusal(405, "lab/runs", "is read-only"),
    namedInBody: refusal(400, "lab/runs", "is read-only"),
  },

  "an unknown value is not read": lacks("lab/hc1/nothing"),
  "an unknown value is not set": lacks("lab/nothing", "1"),
  "an unknown module is not set": { ...lacks("attic/lamp", "on"), namedInBody: lacks("attic").gives },

  "a command runs without arguments": { path: "lab/greet", calls: true, gives: { values: { greeting: "hello" } } },
  "a command takes its one argument alone": { path: "lab/tick", body: "0", gives: { values: {} } },
  "a command takes an object": { path: "lab/add", body: '{"a":2,"b":"3"}', gives: { values: { sum: 5 } } },
  "an argument is missing": refuses("lab/add", '{"a":2}', "is required", "lab/add/b"),
  "a module refuses a command": {
    path: "lab/add",
    body: '{"a":9,"b":9}',
    gives: refusal(409, "lab/add", "the sum has two digits", "conflict"),
  },

  "a secret is read": reads("lab/key", { "lab/key": { set: false } }),
  "a secret is set, and not shown": sets("lab/key", "hunter22", { set: true }),
};

const front = { id: 7, name: "Front", minutes: 10, key: { set: false } };
const back = { ...front, id: 3, name: "Back" };
const yard = { favourite: 7, zones: [front, back], vaults: [] };
const valuesOf = ({ id, ...settings }: typeof front) =>
  Object.fromEntries(
    Object.entries({ ...settings, running: false }).map(([name, value]) => [`yard/zones/${id}/${name}`, value]),
  );
const isGone = (path: string, at = path) => refusal(404, at, "is not there now");

/** Each starts from `yard`, which `stores` then differs from. */
const itemTable: Record<string, Case & { isWhole?: boolean }> = {
  "a collection is read": reads("yard/zones", { ...valuesOf(front), ...valuesOf(back) }),
  "an item is read": reads("yard/zones/3", valuesOf(back)),
  "an item's value is read": reads("yard/zones/7/name", { "yard/zones/7/name": "Front" }),
  "an item's value is set": {
    ...sets("yard/zones/3/minutes", "25", 25),
    stores: { zones: [front, { ...back, minutes: 25 }] },
  },
  "an item's secret is set, and not shown": {
    ...sets("yard/zones/3/key", "hunter22", { set: true }),
    stores: { zones: [front, { ...back, key: { set: true } }] },
  },
  "an item's value is out of range": refuses("yard/zones/3/minutes", "0", "must be a whole number from 1 to 240"),
  "an item's command runs": { path: "yard/zones/3/run", body: "5", gives: { values: { zone: 3 } } },
  "an item's command runs without arguments": { path: "yard/zones/3/stop", calls: true, gives: { values: {} } },
  "an unknown item is not read": { path: "yard/zones/1", gives: isGone("yard/zones/1") },
  "an unknown item's command does not run": { path: "yard/zones/1/run", body: "5", gives: isGone("yard/zones/1/run") },
  "a reference is set": sets("yard/favourite", "3", 3),
  "a reference to no item is refused": refuses("yard/favourite", "4", "must be the id of an item in zones, or null"),
  "an item is patched": {
    path: "yard/zones/3",
    body: '{"name":"Beds"}',
    isWhole: true,
    gives: { values: valuesOf({ ...back, name: "Beds" }) },
    stores: { zones: [front, { ...back, name: "Beds" }] },
  },
  "a patch is refused whole": {
    ...refuses(
      "yard/zones/3",
      '{"name":"Beds","minutes":0}',
      "must be a whole number from 1 to 240",
      "yard/zones/3/minutes",
    ),
    isWhole: true,
  },
  "an item is removed": {
    path: "yard/zones/3",
    removes: true,
    isWhole: true,
    gives: { values: {} },
    stores: { zones: [front] },
  },
  "an item that is referred to is not removed": {
    path: "yard/zones/7",
    removes: true,
    isWhole: true,
    gives: refusal(409, "yard/favourite", "zones/7 is still used by favourite", "conflict"),
  },
  "an unknown item is not removed": {
    path: "yard/zones/1",
    removes: true,
    isWhole: true,
    gives: isGone("yard/zones/1"),
  },
};

let sim: Awaited<ReturnType<typeof startSimulator>>;
let terminals: Awaited<ReturnType<typeof overTerminals>>;
let transports: Transport[];
let factory: object;

async function api(method: string, path: string, body?: object, token?: string) {
  const headers = token ? { Authorization: `Bearer ${token}` } : undefined;
  const response = await fetch(`${sim.url}/api/${path}`, { method, headers, body: JSON.stringify(body) });
  expect(response.status).toBe(200);
  return response.json();
}

function expected({ gives, namedInBody }: Case, { lacks, namesInBody }: Transport) {
  return { ...((namesInBody && namedInBody) || gives), ...(lacks && { [lacks]: undefined }) };
}

beforeAll(async () => {
  sim = await startSimulator(makeProject(labFiles), ["--modules", labModules]);
  writeFiles(sim.dataDir, { "surroundings.json": '{"cable":true}' });
  const { host, port, listen } = await startBroker();
  const client = await listen("device/+");
  await api("PATCH", "config", { console: { telnet: true }, mqtt: { host, port, base: "device", discovery: false } });
  await client.until("device/status", "online");
  terminals = await overTerminals(sim);
  transports = [
    ...overHttp(sim),
    ...overMqtt(client, "device"),
    ...terminals.transports,
    overConsoleRoute(sim),
    overCommandLine(sim),
  ];
  factory = await api("GET", "config/lab");
}, 600_000);
afterAll(() => {
  for (const terminal of terminals?.terminals ?? []) terminal.close();
});

test.for(Object.entries(table))("on every transport, %s", async ([, row]) => {
  for (const transport of transports) {
    expect.soft(await transport.send(row), transport.name).toEqual(expected(row, transport));
    expect.soft(await api("GET", "config/lab"), transport.name).toEqual({ ...factory, ...row.stores });
    if (row.stores) await api("DELETE", "config/lab");
  }
});

test.for(Object.entries(itemTable))("on every transport, %s", async ([, row]) => {
  for (const transport of transports.filter(({ onlyEntities }) => !(onlyEntities && row.isWhole))) {
    await api("PUT", "config/yard", { ...yard, zones: yard.zones.map((zone) => ({ ...zone, key: "" })) });
    expect.soft(await transport.send(row), transport.name).toEqual(expected(row, transport));
    expect.soft(await api("GET", "config/yard"), transport.name).toEqual({ ...yard, ...row.stores });
  }
});

test("on every transport, an item is added under the next id", async () => {
  let { id } = await (await fetch(`${sim.url}/api/yard/zones`, { method: "POST" })).json();
  for (const { name, send } of transports.filter(({ onlyEntities }) => !onlyEntities)) {
    const added = { ...front, id: ++id, name: "New" };
    expect.soft(await send({ path: "yard/zones", body: '{"name":"New"}' }), name).toEqual({ values: valuesOf(added) });
    expect.soft((await api("GET", "config/yard")).zones.at(-1), name).toEqual(added);
  }
});

describe("the console", () => {
  const run = async (line: string) => (await terminals.terminals[1].run(line)).lines;
  const press = async (key: string, body: string) =>
    (await (await fetch(`${sim.url}/api/console/run?key=${key}`, { method: "POST", body })).text())
      .split("\n")
      .slice(0, -1);
  beforeAll(() => api("PUT", "config/yard", { favourite: 7, zones: [front, back, { id: 31, name: "Beds\n\x1b[2J" }] }));

  test("names items by id and label", async () => {
    expect(await run("show yard/favourite")).toEqual(["yard/favourite = 7 (Front)"]);
    expect(await run("show yard/vaults")).toEqual(["yard/vaults = []"]);
    expect((await run("help yard/zones")).map((line) => line.replace(/ +/g, " "))).toEqual([
      "yard/zones Zones: up to 40 items",
      " 7 Front",
      " 3 Back",
      " 31 Beds ?[2J",
      "Each item has:",
      " name Name: text of at most 24 bytes",
      " minutes Minutes: a whole number from 1 to 240",
      " key Key: text of at most 16 bytes",
      " running Running: read-only",
      " run Run: a command",
      " stop Stop: a command",
    ]);
    expect((await run("help")).join()).toMatch(/add PATH.*remove PATH/);
  });

  test.for([
    ["ad", "add "],
    ["add ", "add yard/"],
    ["add yard/z", "add yard/zones "],
    ["remove yard/z", "remove yard/zones/"],
    ["remove yard/zones/7", "remove yard/zones/7 "],
    ["show yard/zones/", "show yard/zones/", "7 (Front)", "3 (Back)", "31 (Beds ?[2J)"],
    ["show yard/zones/fr", "show yard/zones/7/"],
    ["show yard/zones/b", "show yard/zones/b", "3 (Back)", "31 (Beds ?[2J)"],
    ["call yard/zones/7/r", "call yard/zones/7/run "],
    ["set yard/zones/7/", "set yard/zones/7/", "name  minutes  key"],
    ["set yard/favourite Ba", "set yard/favourite 3 "],
  ])("completes %j", async ([typed = "", ...lines]) => {
    expect(await press("Tab", typed)).toEqual(lines);
  });

  test("adds only to a collection and removes only an item, and keeps an item's secret out of the history", async () => {
    expect(await run("add yard/zones/7 {}")).toEqual([expect.stringMatching(/^error 400: add takes a collection/)]);
    expect(await run("remove yard/zones")).toEqual([expect.stringMatching(/^error 405 at yard\/zones:/)]);
    const [kept, ...answer] = await press("Enter", 'add yard/zones {"key":"hunter22"}');
    expect(kept).toBe("add yard/zones ");
    expect(answer).toContainEqual(expect.stringMatching(/^yard\/zones\/\d+\/key = {"set":true}$/));
    expect((await press("Enter", "set yard/zones/7/key hunter22"))[0]).toBe("set yard/zones/7/key ");
  });
});

// MQTT has no logins, and a body that names a value is a POST, which is for administrators.
describe("with accounts", () => {
  const forbidden = refusal(403, "", "only an administrator may do this");
  const forViewers: Record<string, Case> = {
    "reads a setting": table["a number is read"],
    "does not read what is for administrators": { path: "lab/pin", gives: forbidden },
    "sets nothing": { path: "lab/target", body: "22", gives: forbidden },
    "adds no item": { path: "yard/zones", body: "{}", gives: forbidden },
    "calls nothing": { path: "lab/tick", body: "0", gives: forbidden },
    "is told of an unknown value": table["an unknown value is not read"],
  };

  beforeAll(async () => {
    const viewer = { username: "kid", password: "long enough" };
    const admin = await api("POST", "auth/setup", { ...viewer, username: "root" });
    await api("POST", "auth/addUser", { ...viewer, role: "viewer" }, admin.token);
    const { token } = await api("POST", "auth/addToken", { name: "script", role: "viewer" }, admin.token);
    for (const terminal of terminals.terminals) await terminal.su(viewer.username, viewer.password);
    transports = [
      overHttp(sim, token)[0],
      ...terminals.transports,
      overConsoleRoute(sim, token),
      overCommandLine(sim, token),
    ];
  });

  test.for(Object.entries(forViewers))("on every transport with logins, a viewer %s", async ([, row]) => {
    for (const transport of transports)
      expect.soft(await transport.send(row), transport.name).toEqual(expected(row, transport));
  });
});
