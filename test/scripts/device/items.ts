import fc from "fast-check";
import { expect, test } from "vitest";
import { parse, stringify } from "yaml";
import { example, textOf } from "../../docs/blocks.ts";
import { proxy, startDevice, workspace } from "./devices.ts";

/** A blank device, and commands on a file that has these settings for the module `yard`. */
async function startYard() {
  const device = await startDevice();
  const { run, write } = workspace();
  const withFile =
    (command: string) =>
    (yard: string | object, env: Record<string, string> = {}, ...flags: string[]) => {
      const lines = typeof yard === "string" ? yard : stringify(yard);
      write({ "fleet.yaml": `settings:\n  yard:\n${lines.replace(/^/gm, "    ")}` });
      return run([command, "fleet.yaml", "--url", device.url, ...flags], env);
    };
  const yard = () => device.api("config/yard");
  const ids = async (name: string) => (await yard())[name].map(({ id }: { id: number }) => id);
  return { ...device, run, write, yard, ids, apply: withFile("apply"), diff: withFile("diff") };
}

const linesOf = ({ stdout }: { stdout: string }) => stdout.split("\n  ").slice(1);
const unchanged = { exitCode: 0, stdout: expect.stringMatching(/: unchanged$/) };

export function items() {
  test("a dump gives a blank device the same items, ids and references, but no secret or value that is not stored", async () => {
    const [source, blank, clone] = await Promise.all([startYard(), startYard(), startYard()]);
    const steps = [{ zone: 2 }, { zone: 7, minutes: 5 }];
    await source.api("config/yard", "PUT", {
      main: 7,
      lamp: 50,
      zones: [
        { id: 7, name: "2", offset: 1.5, boost: true },
        { id: 2, name: "Lawn", valve: { pin: 4 }, offset: null },
      ],
      programs: [{ id: 9, hour: 6, steps }],
      shares: [{ id: 3, host: "nas", user: "anna", password: "hunter2" }],
    });
    const { stdout } = await source.run(["dump", "--url", source.url]);
    expect(stdout).not.toMatch(/hunter|lamp: 50|boost: true/);
    source.write({ "dump.yaml": stdout });
    expect(await source.run(["diff", "dump.yaml"])).toMatchObject(unchanged);

    const restored = await source.run(["apply", "dump.yaml", "--only", new URL(source.url).host, "--url", blank.url]);
    expect(restored.stdout).toContain('yard/shares/3/password ("nas") is a secret that this device lacks');
    const expected = { ...(await source.yard()), lamp: 0 };
    expected.zones[0].boost = expected.shares[0].password.set = false;
    expect(await blank.yard()).toEqual(expected);

    await source.run(["apply", "dump.yaml", "--url", clone.url]);
    expected.zones[0].offset = expected.zones[1].offset = 0;
    expect(await clone.yard()).toEqual(expected);
  });

  test("a fleet's dump shares no setting that refers to items in which its devices differ", async () => {
    const [a, b] = await Promise.all([startYard(), startYard()]);
    const common = { main: 1, programs: [{ hour: 6, steps: [{ zone: 1 }] }], shares: [{ host: "nas" }] };
    await a.api("config/yard", "PUT", { ...common, zones: [{ id: 1, name: "Front" }] });
    await b.api("config/yard", "PUT", { ...common, zones: [{ id: 1, name: "Back" }] });
    a.write({ "fleet.yaml": `devices: {a: "${a.url}", b: "${b.url}"}` });
    const { stdout } = await a.run(["dump", "--fleet", "fleet.yaml"]);
    const { settings, devices } = parse(stdout);
    expect([settings, devices.b.settings].map(({ yard }) => Object.keys(yard))).toEqual([
      ["shares"],
      ["main", "programs", "zones"],
    ]);
    a.write({ "dump.yaml": stdout });
    expect((await a.run(["diff", "dump.yaml"])).stdout).toMatch(/2 unchanged$/);
  });

  test("items without ids keep their id, state and unnamed settings, and a new one takes no id that was given before", async () => {
    const { api, apply, diff, ids, yard } = await startYard();
    await api("config/yard", "PUT", { zones: [{ name: "Old" }, { name: "Front", offset: 2 }, { name: "Gone" }] });
    await api("yard/zones/3", "DELETE");
    await api("yard/zones/2/run", "POST", { times: 3 });
    const file = `zones: [{name: Lawn}, {name: Front, valve: {pin: 4}}]
programs: [{hour: 6, shade: "#FF0000", steps: [{zone: lawn}, {zone: Front, minutes: 5}]}, {hour: 6}]`;
    expect(linesOf(await diff(file))).toEqual([
      'yard/programs/1: new, {"hour":6,"shade":"#FF0000","steps":[{"zone":"Lawn"},{"zone":"Front","minutes":5}]}',
      'yard/programs/2: new, {"hour":6}',
      'yard/zones/1 ("Old"): will be removed',
      'yard/zones/4 ("Lawn"): new, {"name":"Lawn"}',
      'yard/zones/2/valve/pin ("Front"): (none) -> 4',
      'yard/zones: order ["Old","Front"] -> ["Lawn","Front"]',
      "warning: 1 item will be removed, with its state and history",
    ]);
    expect((await apply(file)).stdout).toContain("1 item was removed");
    expect(await api("yard/zones/2")).toMatchObject({ offset: 2, runs: 3, valve: { pin: 4 } });
    expect((await yard()).programs[0].steps).toMatchObject([{ zone: 4 }, { zone: 2 }]);
    expect(await apply(file)).toMatchObject(unchanged);

    // The first fits both of the device's programs, but the second only one.
    await apply('programs: [{hour: 6}, {hour: 6, shade: "#FF0000"}]');
    expect(await ids("programs")).toEqual([2, 1]);
  });

  test("whatever a device has, a file is either refused or changes nothing the second time", async () => {
    const { api, apply, yard } = await startYard();
    const some = <T>(model: Record<string, fc.Arbitrary<T>>, requiredKeys: string[]) =>
      fc.array(fc.record(model, { requiredKeys, noNullPrototype: true }), { maxLength: 4 });
    const settings = fc.record({
      zones: some<unknown>({ name: fc.constantFrom("A", "a", "B", ""), valve: fc.record({ pin: fc.nat(1) }) }, []),
      programs: some<unknown>({ hour: fc.nat(1), shade: fc.constantFrom("#AA0000", "#00ff00") }, ["hour"]),
    });
    let applied = 0;
    const property = fc.asyncProperty(settings, settings, async (had, file) => {
      await api("config/yard", "PUT", had);
      const before = await yard();
      const { exitCode, stderr } = await apply(file);
      if (exitCode)
        return void expect([stderr, await yard()]).toEqual([expect.stringContaining("may or may not be"), before]);
      expect(await yard()).toMatchObject(file);
      expect(await apply(file)).toMatchObject(unchanged);
      applied++;
    });
    await fc.assert(property, { seed: 14, numRuns: 25 });
    expect(applied).toBeGreaterThan(12);
  });

  test("an item's secret comes from the environment, stays with its item, and passes to no other", async () => {
    const { apply, diff, ids, run, write, url } = await startYard();
    const anna = "{host: nas, user: anna, password: {env: ANNA}}";
    const bob = "{host: nas, user: bob, password: {env: BOB}}";
    const env = { ANNA: "hunter1", BOB: "hunter2" };
    expect((await apply(`shares: [${anna}, ${bob}]`, env)).all).not.toContain("hunter");
    expect(linesOf(await diff(`shares: [${anna}, ${bob}]`, { ...env, BOB: "hunter3" }))).toEqual([
      'yard/shares/2/password ("nas"): (hidden) -> $BOB',
    ]);
    expect((await apply("shares: [{host: nas}]")).stderr).toContain("0: may or may not be the device's item 1 or 2\n");
    const withCarl = await apply("shares: [{host: nas, user: bob}, {host: nas, user: carl}]");
    expect(withCarl.stderr).toContain("1: may or may not be the device's item 1\n");

    await apply("shares: [{host: nas, user: bob}]");
    expect([await ids("shares"), await diff(`shares: [${bob}]`, env)]).toMatchObject([[2], unchanged]);
    for (const shares of [
      "[{host: nas, user: carl}]",
      "[{id: 2, host: other, password: {set: true}}]",
      "{2: {host: x}}",
    ])
      expect((await apply(`shares: ${shares}`)).stderr).toContain(
        "0/password: would be taken over from the device's item 2",
      );

    write({ "own.yaml": `devices: {a: "${url}"}\nsettings: {yard: {shares: [{id: 2, host: renamed}]}}` });
    expect((await run(["apply", "own.yaml"])).exitCode).toBe(0);
    expect(await diff("shares: {renamed: {password: {env: BOB}}}", env)).toMatchObject(unchanged);
  });

  test("a label from the environment is not printed", async () => {
    const { apply } = await startYard();
    const file = "zones: [{name: {env: NAME}}]\nmain: {env: NAME}\nprograms: [{hour: 1, steps: [{zone: hunter1}]}]";
    const [refused, done] = [await apply(file, { NAME: "hunter2" }), await apply(file, { NAME: "hunter1" })];
    expect([refused.exitCode, done.exitCode, refused.all + done.all]).toEqual([
      1,
      0,
      expect.not.stringContaining("hunter"),
    ]);
  });

  test("a mapping changes the items that it names, and a value that is not stored gets a warning", async () => {
    const { api, apply, ids } = await startYard();
    await api("config/yard", "PUT", { lamp: 9, zones: [{ name: "Front", boost: true }, { name: "Lawn" }] });
    expect(linesOf(await apply("zones: {1: {name: Porch}, LAWN: {boost: on}}"))).toEqual([
      'yard/zones/1/name ("Porch"): "Front" -> "Porch"',
      'yard/zones/2/boost ("Lawn"): false -> true',
      'warning: yard/zones/2/boost ("Lawn") is not stored, so it lasts only until the device restarts',
    ]);
    expect([await ids("zones"), await api("yard")]).toMatchObject([[1, 2], { lamp: 9, zones: [{ boost: true }, {}] }]);
  });

  test("a mistake in items is told once, with its line, and nothing is written", async () => {
    const { api, apply, yard } = await startYard();
    await api("config/yard", "PUT", {
      zones: [{ id: 1, name: "Front" }],
      programs: [{ hour: 6, steps: [{ zone: 1 }] }],
    });
    const before = await yard();
    const mistakes = {
      "zones:\n- id: 1\n- id: 1\nmain: Front": ":5: yard/zones/1/id: is on line 4 too",
      "zones: [{id: 0}]": ":3: yard/zones/0/id: must be a whole number from 1 to 65535",
      "zones:": ":3: yard/zones: has no value",
      "zones: ~": "or [] to remove all",
      "zones:\n- name: Front\n- Back": ":5: yard/zones/1: must be an item's settings",
      "zones:\n  name: Front": "write a dash before each item",
      "zones: [{}, {}, {}, {}, {}]": "has more than 4 items",
      "zones: [{name: Front, runs: 1}]": '"runs" is not a setting',
      "zones: [{name: Front, offset: 1}]": "yard/zones/0/offset: cannot be shared",
      "zones: {Front: {name: Porch}}": "cannot change what the item is named by",
      "zones: {Back: {}}": 'names no item in zones\n  on 127.0.0.1:PORT\n  fix: choose from 1 "Front"',
      "zones: [{name: Front}]\nmain: 1": ":4: yard/main: is no id that the file gives in zones",
      "zones: [{id: 1}, {name: Front}]\nmain: Front": ":4: yard/main: is the label of 2 items in zones",
      "zones:\n- name: Front\n- name: Back\n  valve: {pin: 40}": ":6: yard/zones/1/valve/pin: must be a whole number",
      "programs:\n- steps: []\n  hour: 7\n- steps: []": ":6: yard/programs/1/hour: is required",
      "zones: []": "yard/programs/0/steps/0/zone",
    };
    for (const [lines, message] of Object.entries(mistakes)) {
      const { stderr } = await apply(lines);
      expect(stderr.replace(/(?<=127\.0\.0\.1:)\d+/, "PORT"), lines).toContain(message);
      expect(stderr.match(/^error: fleet.yaml/gm), stderr).toHaveLength(1);
    }
    expect(await yard()).toEqual(before);
  });

  test("an item that someone adds between the check and the write does not become the file's", async () => {
    const { api, url, run, write, yard } = await startYard();
    let writes = 0;
    const other = { host: "other", password: "hunter1" };
    const raced = await proxy(
      url,
      (line) => line === "PUT /api/config" && !writes++ && api("yard/shares", "POST", other),
    );
    write({ "fleet.yaml": "settings: {yard: {shares: [{host: nas}]}}" });
    expect((await run(["apply", "fleet.yaml", "--url", raced])).stdout).toContain('yard/shares/1 ("other"): removed');
    expect((await yard()).shares).toMatchObject([{ id: 2, host: "nas", password: { set: false } }]);
  });

  test("add, call and remove take an item's id or label, and touch nothing that is no item", async () => {
    const { api, url, run, ids } = await startYard();
    const device = async (...args: string[]) => (await run([...args, "--url", url])).all.trim();
    expect([
      await device("add", "yard/zones"),
      await device("add", "/api/Yard/zones/", '{"name":"Front lawn"}'),
    ]).toEqual(["1", "2"]);
    expect(await device("call", "yard/zones/front lawn/run", "2")).toContain('"runs": 2');
    expect(await device("call", "yard/zones/2/runs")).toBe("2");
    expect(await device("call", "yard/zones/Back/runs")).toMatch(
      /"Back" names no item.*from 1 "Zone", 2 "Front lawn"/s,
    );
    await api("yard/main", "POST", 1);
    expect(await device("remove", "yard/zones/1")).toMatch(/^error: .*main/);
    for (const args of [
      ["remove", "config/yard"],
      ["add", "system/restart"],
    ])
      expect(await device(...args)).toMatch(/is not in a collection\n {2}fix: choose from yard\/programs, /);
    expect(await device("remove", "yard/zones")).toContain("no item is named");
    expect(await device("remove", "yard/zones/2/name")).toContain("names no item");
    expect([await device("remove", "yard/zones/Front lawn"), await ids("zones")]).toEqual(["removed item 2", [1]]);
  });

  test("the items of the docs give the plan of the docs", async () => {
    const { api, url, run, write } = await startYard();
    await api("config/yard", "PUT", { zones: [{ name: "Front" }, { name: "Shed" }] });
    write({ "fleet.yaml": example("docs/devices.md", "yaml", 1).replace("192.168.1.22", url) });
    const { stdout, exitCode } = await run(["diff", "fleet.yaml"]);
    expect([exitCode, textOf("docs/devices.md")]).toEqual([1, expect.stringContaining(stdout)]);
    expect(stdout).toContain("will be removed");
  });
}
