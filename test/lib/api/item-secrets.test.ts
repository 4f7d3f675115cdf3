import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { buildHarness, Script, schemaFile } from "../harness/harness.ts";

let program: string;
beforeAll(async () => {
  const list = (members: string) => `z.array(z.object({ ${members} })).max(6).default([])`;
  const secret = 'utf8(8).default("").meta({ secret: true })';
  program = await buildHarness({
    "modules/a/schema.ts": schemaFile(`{ config: z.object({
      logins: ${list(`host: utf8(8), user: utf8(8), pass: ${secret}, port: z.int().default(1)`)},
      keys: ${list(`enabled: z.boolean(), name: utf8(8), pass: ${secret}`)},
      cloud: z.object({ n: z.int().default(0), pairs: ${list(`name: utf8(8), pass: ${secret}, pin: utf8(4).default("0000").meta({ secret: true })`)} }).optional(),
    }) }`),
  });
});

type Item = Record<string, unknown>;
const kept = { set: true };
const login = (host: string, user: string, pass?: unknown, port = 1): Item => ({ host, user, pass, port });
const key = (enabled: boolean, name: string, pass?: unknown): Item => ({ enabled, name, pass });
const [anna, bob] = [login("nas", "anna", "A"), login("nas", "bob", "B")];

const routes = {
  patch: (list: string, items: Item[]) => ["PATCH", "/api/config/a", { [list]: items }] as const,
  put: (list: string, items: Item[]) => ["PUT", "/api/config", { a: { [list]: items } }] as const,
  value: (list: string, items: Item[]) => ["POST", `/api/a/${list}`, items] as const,
};

/** A read hides the secrets, but a check of the right ones finds nothing to change. */
function attempt(script: Script, stored: Item, write: Readonly<Parameters<Script["request"]>>, expected: Item) {
  const set = script.request("PUT", "/api/config/a", stored);
  const answer = script.request(...write);
  const [isNew, isOld] = [expected, stored].map((all) =>
    script.request("PUT", "/api/config/a", all, { "?check": "yes" }),
  );
  return () => {
    expect(set.value.status).toBe(200);
    const { status, json } = answer.value;
    if (status === 200) return isNew?.value.json.changed.length === 0 ? "right" : "wrong";
    expect(isOld?.value.json.changed).toEqual([]);
    return status === 409 && json.message.startsWith("send its secret again") ? `asks at ${json.path}` : status;
  };
}

function outcomeOf(stored: Item, write: Readonly<Parameters<Script["request"]>>, expected: Item = {}) {
  const script = new Script(program).do("start");
  const outcome = attempt(script, stored, write, expected);
  script.run();
  return outcome();
}

const withSecrets = (items: Item[], secrets: string[]) => items.map((item, at) => ({ ...item, pass: secrets[at] }));
const twins = [login("nas", "x", "A"), login("nas", "x", "B")];

test.each<[string, Item[], Item[], string[] | number]>([
  ["the first of two on one host is removed", [anna, bob], [login("nas", "bob", kept)], ["B"]],
  ["two on one host are swapped", [anna, bob], [login("nas", "bob"), login("nas", "anna")], ["B", "A"]],
  ["one is removed and the other gets a port", [anna, bob], [login("nas", "bob", kept, 2)], ["B"]],
  ["a user is added to a host", [anna], [login("nas", "bob"), login("nas", "anna")], ["", "A"]],
  ["the only user of a host is renamed", [anna], [login("nas", "ann", kept)], ["A"]],
  ["a user is replaced without a word on the secret", [anna], [login("nas", "bob")], 0],
  ["a user is replaced by one without a secret", [anna], [login("nas", "bob", { set: false })], [""]],
  ["one of two users of a host is renamed", [anna, bob], [login("nas", "anna"), login("nas", "rob", kept)], 1],
  ["an item has one's host and another's user", [anna, login("pi", "bob", "B")], [login("nas", "bob", kept)], 0],
  ["an item is sent twice", [anna], [login("nas", "anna", kept), login("nas", "anna", kept)], 0],
  ["twins are written back", twins, [login("nas", "x", kept), login("nas", "x", kept)], ["A", "B"]],
  ["one twin is removed", twins, [login("nas", "x", kept)], 0],
  ["one twin may have been replaced", twins, [login("nas", "x"), login("nas", "x", "C")], 0],
  ["a twin is named by its position", twins, [login("pi", "y", { from: 1, set: true })], ["B"]],
  ["a boolean comes first", [key(true, "a", "A"), key(true, "b", "B")], [key(true, "b", kept)], ["B"]],
  ["that boolean changes too", [key(true, "a", "A"), key(false, "b", "B")], [key(true, "b", kept)], ["B"]],
])("%s", (_, stored, sent, result) => {
  const list = "host" in (stored[0] ?? {}) ? "logins" : "keys";
  const expected = typeof result === "number" ? {} : { [list]: withSecrets(sent, result) };
  for (const route of Object.values(routes)) {
    expect(outcomeOf({ [list]: stored }, route(list, sent), expected)).toBe(
      typeof result === "number" ? `asks at a/${list}/${result}` : "right",
    );
  }
});

test("an item at its own path keeps its secret only while it is the same item", () => {
  const first = (item: Item, pass = "A") =>
    outcomeOf({ logins: [anna, bob] }, ["PUT", "/api/a/logins/0", item], { logins: [{ ...item, pass }, bob] });
  expect([
    first(login("nas", "anna", undefined, 2)),
    first(login("pi", "ann", kept)),
    first(login("nas", "carl", { set: false }), ""),
    first(login("nas", "bob", "C"), "C"),
    outcomeOf({ logins: [anna] }, ["PUT", "/api/a/logins/0/user", "x"], { logins: [login("nas", "x", "A")] }),
  ]).toEqual(Array(5).fill("right"));
  expect([first(login("nas", "bob", kept)), first(login("nas", "carl"))]).toEqual(Array(2).fill("asks at a/logins/0"));
});

test("each of an item's secrets stays, is replaced or has its default by itself, in an optional object too", () => {
  const cloud = (...pairs: Item[]) => ({ cloud: { pairs } });
  const stored = cloud({ name: "a", pass: "A", pin: "1" }, { name: "b", pass: "B", pin: "2" });
  const sent = cloud({ name: "c" }, { name: "b", pass: "N", pin: kept });
  const expected = cloud({ name: "c", pass: "", pin: "0000" }, { name: "b", pass: "N", pin: "2" });
  expect(outcomeOf(stored, ["PUT", "/api/config/a", sent], expected)).toBe("right");
});

test.each([
  { set: true, from: 1 },
  { set: true, from: -1 },
  { set: true, from: 0.5 },
  { set: true, from: "0" },
  { from: 0 },
])("%j gets 400 while one item is stored", (pass) =>
  expect(outcomeOf({ logins: [anna] }, routes.patch("logins", [login("nas", "anna", pass)]))).toBe(400),
);

test("whatever is removed, moved, edited and added, a secret is its item's own or is asked for", () => {
  const fate = fc.record({
    host: fc.constantFrom("nas", "pi"),
    user: fc.constantFrom("anna", "bob", "carl"),
    port: fc.constantFrom(1, 2),
    hasSecret: fc.constantFrom(true, true, true, false),
    change: fc.constantFrom("none", "none", "none", "remove", "port", "user", "host", "pass", "add"),
    rank: fc.nat(3),
  });
  const write = fc.record({
    fates: fc.array(fate, { minLength: 1, maxLength: 5 }),
    style: fc.constantFrom("marker", "omitted", "from"),
    route: fc.constantFrom(...Object.values(routes)),
  });
  const script = new Script(program).do("start");
  const runs = fc.sample(write, { seed: 14, numRuns: 400 }).map(({ fates, style, route }) => {
    const before = fates.filter(({ change }) => change !== "add");
    const secretOf = (one: (typeof fates)[number]) => (one.hasSecret ? `s${fates.indexOf(one)}` : "");
    // No reader can see that twins have changed places, so they keep their order.
    const twinOf = (one: (typeof fates)[number]) =>
      fates.find(({ host, user, port }) => host === one.host && user === one.user && port === one.port) ?? one;
    const after = fates.filter(({ change }) => change !== "remove").sort((a, b) => twinOf(a).rank - twinOf(b).rank);
    const items = after.map((one, at) => {
      const item = login(one.host, one.user, secretOf(one), one.port);
      if (one.change === "add") return { own: { ...item, user: `new${at}`, pass: "" }, pass: undefined };
      if (one.change === "pass") return { own: { ...item, pass: "typed" }, pass: "typed" };
      const marker = { set: one.hasSecret, from: style === "from" ? before.indexOf(one) : undefined };
      const edit = one.change === "none" ? {} : { [one.change]: one.change === "port" ? 3 : `to${at}` };
      // With another key and no marker, an item is a new one.
      const isNew = style === "omitted" && one.change === "host";
      return { own: { ...item, ...edit, ...(isNew && { pass: "" }) }, pass: style === "omitted" ? undefined : marker };
    });
    const stored = before.map((one) => login(one.host, one.user, secretOf(one), one.port));
    const sent = items.map(({ own, pass }) => ({ ...own, pass: style === "from" ? (pass ?? "") : pass }));
    const haveOwnNames = new Set(before.map(({ host, user }) => host + user)).size === before.length;
    const only = (...changes: string[]) => fates.every(({ change }) => changes.includes(change));
    const isCertain = style === "from" || only("none") || (haveOwnNames && only("none", "remove", "port", "pass"));
    const expected = { logins: items.map(({ own }) => own) };
    return { stored, sent, isCertain, outcome: attempt(script, { logins: stored }, route("logins", sent), expected) };
  });
  script.run();
  for (const { stored, sent, isCertain, outcome } of runs)
    expect(outcome(), JSON.stringify({ stored, sent })).toMatch(isCertain ? /^right$/ : /^(right|asks)/);
  expect(runs.filter(({ outcome }) => outcome() !== "right").length).toBeGreaterThan(20);
});
