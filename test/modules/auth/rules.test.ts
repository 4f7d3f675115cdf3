import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { beforeAll, expect, test } from "vitest";
import { buildHarness, Script, schemaFile } from "../../lib/harness/harness.ts";
import { format1 } from "../../lib/storage/format.ts";

let program: string;
beforeAll(async () => {
  const files = {
    "hardware.cpp": `#include <stdlib.h>\n${readFileSync(join(import.meta.dirname, "harness-hardware.cpp"))}`,
    "web/index.html": "app",
    "web/private/index.html": "private",
    "web/private/a+b.txt": "private",
    "web/plan.txt.gz": gzipSync("private ".repeat(20)),
    "modules/lamp/schema.ts": schemaFile(`{
      config: z.object({ level: z.int().default(1), pin: z.int().default(4).meta({ access: "admin" }) }),
      state: z.object({ lux: z.number().meta({ history: 5 }), fault: z.int().meta({ access: "admin", history: 5 }) }) }`),
  };
  program = await buildHarness(files, ["system", "auth", "lamp"]);
});

type Headers = Record<string, string>;
const DAY = 86_400_000;
const bearer = (draw: number): Headers => ({
  Authorization: `Bearer ${draw.toString(16).padStart(2, "0").repeat(16)}`,
});
// The draws of claimed(): a salt and a token for each of the two users.
const [admin, viewer] = [bearer(2), bearer(4)];

/** Calls a command of auth, and lets loop() do the stretching. */
function call(script: Script, command: string, args: object, headers: Headers = {}) {
  const request = script.open("POST", `/api/auth/${command}`, headers).send(args).end();
  for (let round = 0; round < 2; round++) script.do("loop", 160, 0) && request.end();
  const reply = request.read();
  request.close();
  script.do("loop", 1, 0);
  return reply;
}

const root = { username: "root", password: "correct horse" };
const guest = { username: "kid", password: "battery staple" };

function claimed() {
  const script = new Script(program).do("start");
  call(script, "setup", root);
  call(script, "addUser", { ...guest, role: "viewer" }, admin);
  call(script, "login", guest);
  return script;
}

function statuses(script: Script, results: { value: { status: number } }[]) {
  script.run();
  return results.map(({ value }) => value.status);
}

test("a device is open until its first administrator is made, once", () => {
  const script = new Script(program).do("start");
  const results = [
    script.request("PATCH", "/api/config/lamp", { level: 2 }),
    call(script, "login", root),
    call(script, "addToken", { name: "early", role: "admin" }),
    call(script, "setup", { ...root, password: "short" }),
    call(script, "setup", root),
    script.get("/api/config"),
    call(script, "setup", guest),
    script.get("/api/config", admin),
  ];
  expect(statuses(script, results)).toEqual([200, 409, 409, 400, 200, 401, 409, 200]);
  expect(results[5]?.value.headers["www-authenticate"]).toBe("Bearer");
});

test("a request that began while the device was open does not end after it has been claimed", () => {
  const script = new Script(program).do("start");
  const slow = script.open("PATCH", "/api/config/lamp");
  call(script, "setup", root);
  expect(statuses(script, [slow.send({ level: 2 }).finish()])).toEqual([401]);
});

test("a viewer reads, but not what is for administrators, and writes nothing", () => {
  const script = claimed();
  const [config, values] = [script.get("/api/config", viewer), script.get("/api/lamp", viewer)];
  const refused = [
    script.get("/api/lamp/pin", viewer),
    script.get("/api/auth/users", viewer),
    script.request("POST", "/api/lamp/level", "2", viewer),
    script.request("POST", "/api", { cmd: "system/restart" }, viewer),
    call(script, "addToken", { name: "mine", role: "admin" }, viewer),
  ];
  expect(statuses(script, refused)).toEqual(Array(5).fill(403));
  expect([config.value.json, values.value.json]).toEqual([
    { system: { name: "" }, auth: {}, lamp: { level: 1 } },
    { level: 1, lux: 0 },
  ]);
});

test("public state is state alone, over HTTP and over /ws", () => {
  const script = claimed();
  const closed = script.get("/api/lamp");
  script.request("POST", "/api/auth/publicState", "on", admin);
  const [values, entities] = [script.get("/api/lamp"), script.get("/api/lamp/entities")];
  const refused = ["/api/config", "/api/lamp/level", "/api/lamp/fault", "/api/auth/users"].map((path) =>
    script.get(path),
  );
  const socket = script.open("GET", "/ws", { Upgrade: "websocket" }).end();
  const pushed = script.do("join", 1, socket.id).do("loop", 30, 100).received(1);
  script.request("POST", "/api/auth/publicState", "off", admin);
  const after = script.do("loop", 2, 1).received(1);
  expect(statuses(script, [closed, ...refused])).toEqual(Array(5).fill(401));
  expect([values.value.json, entities.value.json.length]).toEqual([{ lux: 0 }, 1]);
  expect(pushed.value.messages.map(({ type, changes, path, info }) => changes ?? path ?? info?.role ?? type)).toEqual([
    "guest",
    [["claimed", true]],
    [["lux", 0]],
    "synced",
    "lux",
  ]);
  expect(after.value.dropped).toBe(true);
});

test("accounts are no settings: nothing under /api/config reads or erases them, and a factory reset does", () => {
  const script = claimed();
  const reads = ["/api/config", "/api/auth", "/api/auth/entities", "/api/schema", "/api/openapi.json"].map((path) =>
    script.get(path, admin),
  );
  const results = [
    script.get("/api/auth/accounts", admin),
    script.request("PATCH", "/api/config/auth", { accounts: [] }, admin),
    script.request("POST", "/api/auth/accounts", [], admin),
    script.request("PATCH", "/api/config", { auth: null }, admin),
    script.request("PUT", "/api/config/auth", { publicState: true }, admin),
    script.request("DELETE", "/api/config", undefined, admin),
    script.restart().get("/api/config"),
    script.request("POST", "/api/system/factoryReset", "", admin),
    script.restart().get("/api/config"),
  ];
  expect(statuses(script, results)).toEqual([404, 400, 404, 200, 200, 200, 401, 200, 200]);
  expect(reads.map(({ value }) => value.text).join()).not.toMatch(/salt|"logins"|"rounds"/);
});

test("a logout, a revoked token and a removed user end at once, on /ws too", () => {
  const script = claimed();
  call(script, "addToken", { name: "ci", role: "admin" }, admin);
  const key = bearer(5);
  const socket = script
    .open("GET", "/ws", { Upgrade: "websocket", "?access_token": key.Authorization?.slice(7) ?? "" })
    .end();
  const results = [
    socket.read(),
    script.do("join", 1, socket.id).get("/api/config", key),
    call(script, "removeToken", { name: "CI" }, admin),
  ];
  const pushed = script.received(1);
  results.push(
    script.get("/api/config", key),
    call(script, "removeUser", { name: "root" }, admin),
    call(script, "removeUser", { name: "kid" }, admin),
    script.get("/api/info", viewer),
    call(script, "logout", {}, admin),
    script.get("/api/info", admin),
  );
  expect(statuses(script, results)).toEqual([101, 200, 200, 401, 409, 200, 401, 200, 401]);
  expect(pushed.value.dropped).toBe(true);
});

/** Connects a client of /ws for each name. Gives the names of those that `event` has dropped. */
function droppedBy(script: Script, clients: Record<string, Headers>, event: () => unknown) {
  const joined = Object.entries(clients).map(([name, headers], index) => {
    const socket = script.open("GET", "/ws", { Upgrade: "websocket", ...headers }).end();
    return { name, id: index + 1, handshake: script.do("join", index + 1, socket.id) && socket.read() };
  });
  script.do("loop", 20, 1);
  event();
  const after = joined.map(({ id }) => script.do("loop", 2, 1).received(id));
  script.run();
  expect(joined.map(({ handshake }) => handshake.value.status)).toEqual(joined.map(() => 101));
  return joined.filter((_, index) => after[index]?.value.dropped).map(({ name }) => name);
}

const renewal = { password: guest.password, newPassword: "new and longer" };
test.for<[string, (script: Script) => unknown, string[]]>([
  ["a logout", (script) => call(script, "logout", {}, viewer), ["kid"]],
  ["a removed user", (script) => call(script, "removeUser", { name: "kid" }, admin), ["kid", "kidsPhone"]],
  ["a removed token", (script) => call(script, "removeToken", { name: "ci" }, admin), ["token"]],
  ["a new password", (script) => call(script, "changePassword", renewal, viewer), ["kidsPhone"]],
  ["a login that is pushed out", (script) => [1, 2, 3, 4].map(() => call(script, "login", guest)), ["kid"]],
  ["the 30th day", (script) => script.do("loop", 30 * 1440 + 1, 60_000), ["root", "kid", "kidsPhone"]],
])("%s drops only the clients of /ws that it concerns", ([, event, expected]) => {
  const script = claimed();
  call(script, "login", guest);
  call(script, "addToken", { name: "ci", role: "viewer" }, admin);
  const clients = { root: admin, kid: viewer, kidsPhone: bearer(5), token: bearer(6) };
  expect(droppedBy(script, clients, () => event(script))).toEqual(expected);
});

test("a guest's client outlives a logout but not public state, and the first claim drops who was there", () => {
  const whilePublic = (event: (script: Script) => unknown) => {
    const script = claimed();
    script.request("POST", "/api/auth/publicState", "on", admin);
    return droppedBy(script, { guest: {}, root: admin }, () => event(script));
  };
  expect(whilePublic((script) => call(script, "logout", {}, viewer))).toEqual([]);
  expect(whilePublic((script) => script.request("POST", "/api/auth/publicState", "off", admin))).toEqual(["guest"]);
  const open = new Script(program).do("start");
  open.request("POST", "/api/auth/publicState", "on");
  expect(droppedBy(open, { early: {} }, () => call(open, "setup", root))).toEqual(["early"]);
});

test("a login that is only in RAM outlives another's logout, and ends with its user or its time", () => {
  const withUnstored = (event: (script: Script) => unknown) => {
    const script = claimed();
    call(script, "addToken", { name: "ci", role: "admin" }, admin);
    call(script.do("fail", 0, 1e9), "login", guest);
    return droppedBy(script.do("fail", 0, 0), { unstored: bearer(6), token: bearer(5) }, () => event(script));
  };
  expect(withUnstored((script) => call(script, "logout", {}, viewer))).toEqual([]);
  expect(withUnstored((script) => call(script, "removeUser", { name: "kid" }, admin))).toEqual(["unstored"]);
  expect(withUnstored((script) => script.do("loop", 30 * 1440 + 1, 60_000))).toEqual(["unstored"]);
});

test("a new password needs the old one, and ends the user's other logins", () => {
  const script = claimed();
  call(script, "login", guest);
  const newPassword = "new and longer";
  const results = [
    call(script, "changePassword", { password: "a guess", newPassword }, viewer),
    call(script, "changePassword", { password: guest.password, newPassword }, viewer),
    ...[viewer, bearer(5), admin].map((who) => script.get("/api/info", who)),
    call(script, "login", guest),
    call(script, "login", { username: "KID", password: newPassword }),
  ];
  expect(statuses(script, results)).toEqual([403, 200, 200, 401, 200, 401, 200]);
});

test("the owner can log in when the flash takes no write, until the next start or a logout", () => {
  const script = claimed().do("fail", 0, 1e9);
  const results = [
    call(script, "login", root),
    script.get("/api/config", bearer(5)),
    call(script, "logout", {}, bearer(5)),
    script.get("/api/config", bearer(5)),
  ];
  expect(statuses(script, results)).toEqual([200, 200, 200, 401]);
});

test("a viewer's many logins do not push the administrator out", () => {
  const script = claimed();
  for (let count = 0; count < 8; count++) call(script, "login", guest);
  expect(
    statuses(
      script,
      [admin, viewer, bearer(12)].map((who) => script.get("/api/info", who)),
    ),
  ).toEqual([200, 401, 200]);
});

test("guessing is slowed for the guesser's address alone, and never for more than a minute", () => {
  const script = claimed();
  const guess = (username = "root") => call(script, "login", { username, password: "guess" }, { Peer: "x" });
  const first = [guess(), guess("nobody"), guess(), guess()];
  const waits = Array.from({ length: 9 }, () => {
    const refused = guess();
    script.do("loop", 1, 60_000);
    return [refused, guess()] as const;
  });
  const owner = call(script, "login", root, { Peer: "yy" });
  const later = script.do("loop", 1, 60_000) && call(script, "login", root, { Peer: "x" });
  expect(statuses(script, [...first, owner, later])).toEqual([401, 401, 401, 401, 200, 200]);
  expect(first[1]?.value.json).toEqual(first[0]?.value.json);
  expect(
    waits.map(([refused, next]) => [
      refused.value.status,
      Number(refused.value.headers["retry-after"]),
      next.value.status,
    ]),
  ).toEqual([1, 2, 4, 8, 16, 32, 60, 60, 60].map((seconds) => [429, seconds, 401]));
});

test("a guesser who changes address is slowed too", () => {
  const script = claimed();
  const results = Array.from({ length: 12 }, (_, count) =>
    call(script, "login", { ...root, password: "guess" }, { Peer: "x".repeat(count + 1) }),
  );
  expect(statuses(script, results).slice(-3)).toEqual([401, 429, 429]);
});

const setClock = (script: Script, unixMs: number) => script.request("POST", "/clock", "", { Now: String(unixMs) });
const runFor = (script: Script, minutes: number) => script.do("loop", minutes, 60_000).do("loop", 1, 0);

test("no setting of the clock ends a login, or brings one back that has ended; an API token does not end", () => {
  const script = claimed();
  call(script, "addToken", { name: "ci", role: "viewer" }, admin);
  const at = (unixMs: number) => {
    setClock(script, unixMs);
    return [script.get("/api/info", admin), runFor(script, 5).restart().get("/api/info", admin)];
  };
  const times = [1.8e12, Date.UTC(2099, 0), 1.8e12 + 31 * DAY, 1000, 2 ** 32 * 1000 + 1000, 1.8e12];
  const before = times.flatMap(at);
  runFor(script, 30 * 1440);
  const after = times.flatMap(at);
  expect(statuses(script, [...before, ...after, script.get("/api/info", bearer(5))])).toEqual([
    ...before.map(() => 200),
    ...after.map(() => 401),
    200,
  ]);
});

test("a login lasts 30 days of running to the minute, whenever it begins", () => {
  const script = runFor(claimed(), 500);
  call(script, "login", root);
  const after = (minutes: number) => runFor(script, minutes).get("/api/info", bearer(5));
  expect(statuses(script, [after(30 * 1440), after(1)])).toEqual([200, 401]);
});

test("a login ends on a device that never runs for a day, and with the last one the writes end", () => {
  const script = claimed();
  const afterRuns = (runs: number) => {
    for (let run = 0; run < runs; run++) runFor(script.restart(), 1024);
    return script.get("/api/info", admin);
  };
  const [early, late] = [afterRuns(42), afterRuns(1)];
  const idle = [script.board(), runFor(script, 1440).board()];
  expect(statuses(script, [early, late])).toEqual([200, 401]);
  expect(idle[1]?.value.writes).toBe(idle[0]?.value.writes);
});

test.each([
  ["192.168.1.20", 200],
  ["192.168.1.20:8080", 200],
  ["[fe80::1]:80", 200],
  ["localhost:8080", 200],
  ["attic", 200],
  ["Attic.local.", 200],
  ["attic.home.arpa", 200],
  ["heating.example.org", 200],
  ["cellar.local", 403],
  ["attic.example.org", 403],
  ["192.168.1.20.example.org", 403],
])("the Host %s gets %i, on an open device too, and the app is served all the same", (Host, status) => {
  const script = new Script(program).do("start");
  script.request("POST", "/api/auth/hosts", ["heating.example.org"]);
  const headers = { Host, Origin: `http://${Host}` };
  const results = [script.get("/api/info", headers), script.get("/", headers), call(script, "setup", root, headers)];
  expect(statuses(script, results)).toEqual([status, 200, status]);
  if (status === 403) expect(results[0]?.value.json.message).toContain("add the name to auth/hosts");
});

test.each(["/private", "/private/", "/private/index.html", "/private/index.html.gz"])(
  "the protected path %s covers every spelling of its files",
  (start) => {
    const script = claimed();
    script.request("POST", "/api/auth/protectedPaths", [start, "/private/a+b", "/plan.txt.gz"], admin);
    script.do("file", "/public/private/index.htm", "private");
    const paths = [
      "/private",
      "/private/",
      "/private/index.html",
      "/private/a b.txt",
      "/plan.txt",
      "//private/index.htm",
      "/./private/index.htm",
      "/x/../private/index.htm",
    ];
    const strangers = paths.map((path) => script.get(path));
    const Cookie = `a=b; espalier=${viewer.Authorization?.slice(7)}`;
    const results = [script.get("/private/", { Cookie }), script.get("/"), script.get("/api/info", { Cookie })];
    expect(statuses(script, results)).toEqual([200, 200, 401]);
    expect(strangers.map(({ value }) => value.status)).toEqual([401, 401, 401, 401, 401, 404, 404, 404]);
  },
);

test.each(["/plan.html", "/plan.html.gz", "/plan."])(
  "the protected path %s covers the page's short address",
  (start) => {
    const script = claimed();
    script.request("POST", "/api/auth/protectedPaths", [start], admin);
    script.do("file", "/public/plan.html.gz", "private");
    const results = [script.get("/plan"), script.get("/plan/"), script.get("/plan", viewer)];
    expect(statuses(script, results)).toEqual([401, 401, 200]);
  },
);

test.each([
  [10, 200],
  [9, 401],
  [40, 401],
])("the button held for %i s leaves the device answering %i, with its settings", (seconds, status) => {
  const script = claimed();
  script.request("POST", "/api/lamp/level", "7", admin);
  script.request("POST", "/button", "down");
  script.do("loop", seconds * 10 + 1, 100).request("POST", "/button", "up");
  const results = [script.do("loop", 1, 1).get("/api/config"), script.get("/api/lamp/level/value", admin)];
  expect([statuses(script, results)[0], results[1]?.value.json]).toEqual([status, 7]);
});

test("a viewer's login never ends an administrator's: not when all places are taken, nor when the flash fails", () => {
  const crowded = claimed();
  call(crowded, "logout", {}, viewer);
  for (let login = 0; login < 5; login++) call(crowded, "login", root);
  const results = [
    call(crowded, "login", guest),
    ...[2, 5, 6, 7, 8, 9, 10].map((draw) => crowded.get("/api/config", bearer(draw))),
  ];
  expect(statuses(crowded, results)).toEqual(Array(8).fill(200));

  const failing = claimed().do("fail", 0, 1e9);
  const logins = [call(failing, "login", root), call(failing, "login", guest), failing.get("/api/config", bearer(5))];
  expect(statuses(failing, logins)).toEqual([200, 507, 200]);
});

test("with the store over full, the first password can be set, and every account, login and token added", () => {
  const record = format1(1, `off/text "${"x".repeat(3000)}"`);
  const script = new Script(program).flash([record, record]).do("capacity", 4400).do("start");
  const before = script.get("/api/info");
  const results = [script.request("PATCH", "/api/config/lamp", { level: 2 }), call(script, "setup", root)];
  const names = ["a", "b", "c", "d", "e", "f"].map((letter) => letter.repeat(24));
  const users = names.slice(0, 3).map((username) => ({ username, password: guest.password }));
  for (const user of users) results.push(call(script, "addUser", { ...user, role: "viewer" }, admin));
  for (const name of names) results.push(call(script, "addToken", { name, role: "viewer" }, admin));
  for (const user of [...users, ...users]) results.push(call(script, "login", user));
  const [after, board] = [script.restart().get("/api/info", admin), script.board()];
  expect(statuses(script, results)).toEqual([507, ...Array(16).fill(200)]);
  expect(before.value.json.storage.used).toBeGreaterThanOrEqual(4400);
  expect([after.value.json.role, after.value.json.storage.used]).toEqual(["admin", before.value.json.storage.used]);
  expect(JSON.parse(/^auth\/logins (.*)/m.exec(board.value.entries().join("\n"))?.[1] ?? "")).toHaveLength(6);
});
