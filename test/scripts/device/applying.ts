import { existsSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { commandsOf, example, textOf } from "../../docs/blocks.ts";
import { cliPath } from "../../support/cli.ts";
import { makeFolder } from "../../support/folders.ts";
import { canMount } from "../system/mounts.ts";
import { proxy, serve, startDevice, workspace } from "./devices.ts";

const statuses = (run: { json(): { devices: { status: string }[] } }) => run.json().devices.map(({ status }) => status);

export function applying() {
  test("the commands of the docs run in turn", async () => {
    const { url, api } = await startDevice();
    const { run, write } = workspace();
    let last = "";
    for (const line of commandsOf("docs/devices.md", "espalier device")) {
      const [command = "", file] = line.replace(/--url \S+/, `--url ${url}`).split(" > ");
      const { stdout, exitCode } = await run(command.split(" ").slice(2));
      if (file) write({ [file]: stdout });
      expect(exitCode).toBe(0);
      last = stdout;
    }
    expect([last, await api("thermostat/target/value")]).toEqual([expect.stringMatching(/: unchanged$/), 22.5]);
  });

  test("the file of the docs is applied, and the second time nothing is written", async () => {
    const [kitchen, hall] = await Promise.all([startDevice(), startDevice()]);
    const fleet = example("docs/devices.md", "yaml")
      .replace("kitchen.local", kitchen.url)
      .replace("192.168.1.21", hall.url);
    expect(Object.values(parse(fleet).devices).map((entry) => (entry as { url: string }).url ?? entry)).toEqual([
      kitchen.url,
      hall.url,
    ]);
    const { run, spawn } = workspace({ "fleet.yaml": fleet, "logo.svg": "<svg/>" });
    const env = { FLEET_TOKEN: "unused", WIFI_PASSWORD: "correct horse" };

    const before = await spawn(["diff", "fleet.yaml"], env);
    expect([before.exitCode, existsSync(join(hall.dir, "settings-4"))]).toEqual([1, false]);
    expect(textOf("docs/devices.md")).toContain(before.stdout);
    expect((await spawn(["apply", "fleet.yaml"], env)).exitCode).toBe(0);
    expect(await kitchen.api("config")).toMatchObject({ system: { name: "Kitchen" }, thermostat: { target: 22.5 } });
    expect(await hall.api("config")).toMatchObject({ system: { name: "" }, thermostat: { target: 20 } });
    expect(await hall.api("network")).toMatchObject({ connection: "wifi" });
    expect(await (await fetch(`${hall.url}/logo.svg`)).text()).toBe("<svg/>");

    const requests: string[] = [];
    const watched = await proxy(kitchen.url, (line) => requests.push(line));
    expect(statuses(await run(["apply", "fleet.yaml", "--only", "kitchen", "--url", watched, "--json"], env))).toEqual([
      "unchanged",
    ]);
    expect(requests.filter((line) => !line.startsWith("GET"))).toEqual([
      "PATCH /api/config?check=yes",
      "PUT /api/config?check=yes",
    ]);
    expect([(await run(["diff", "fleet.yaml"], env)).exitCode, kitchen.restarts()]).toEqual([0, 0]);
  });

  test("a changed secret is found and applied, in a list too, and is never printed", async () => {
    const { url, stored } = await startDevice();
    const { run } = workspace({
      "fleet.yaml": `settings:
  garden:
    token: {env: KEY}
    notes: {env: NOTES}
    networks: [{ssid: a, password: {env: WIFI}}, {ssid: b, password: hunter3}]`,
    });
    const env = { KEY: "hunter1\r\n", WIFI: "hunter2", NOTES: "hunter4" };
    const changed = async (command: string, more = {}) => {
      const { all, json } = await run([command, "fleet.yaml", "--url", url, "--json"], { ...env, ...more });
      expect(all).not.toContain("hunter");
      return json().devices[0].changes.map(({ path }: { path: string }) => path);
    };
    expect(await changed("apply")).toEqual(["garden/notes", "garden/token", "garden/networks"]);
    const first = stored();
    expect(first).toContain('garden/token "hunter1"\n');
    expect(await changed("apply")).toEqual([]);
    expect(await changed("diff", { KEY: "hunter5", NOTES: "hunter6" })).toEqual(["garden/notes", "garden/token"]);
    expect(stored()).toBe(first);
    expect(await changed("apply", { WIFI: "hunter7" })).toEqual(["garden/networks"]);
    expect(stored()).toMatch(/"a","password":"hunter7".*"b","password":"hunter3"/);
  });

  test("a secret stays with its item in a list, and where that is not certain the file has to give it", async () => {
    const { url, api } = await startDevice();
    const networks = [1, 2].map((rank) => ({ ssid: "a", password: `hunter${rank}`, rank }));
    await api("config", "PUT", { garden: { networks } });
    const apply = (...ranks: number[]) => {
      const items = ranks.map((rank) => `{ssid: a, password: {set: true}, rank: ${rank}}`);
      const { run } = workspace({ "fleet.yaml": `settings: {garden: {networks: [${items.join(", ")}]}}` });
      return run(["apply", "fleet.yaml", "--url", url]);
    };
    expect((await apply(2, 1)).exitCode).toBe(0);
    expect(await apply(4)).toMatchObject({ exitCode: 1, all: expect.stringContaining("send its secret again") });
    const body = { garden: { networks: networks.toReversed() } };
    expect(await api("config?check=yes", "PUT", body)).toMatchObject({ changed: [] });
  });

  test("a dump brings a wiped device back but for its secrets, and clones nothing that is a device's own", async () => {
    const [source, wiped, other] = await Promise.all([startDevice(), startDevice(), startDevice()]);
    const networks = [{ ssid: "a", password: "hunter2", rank: 3 }];
    const garden = { label: "Mine", mode: "off", limit: null, pressure: 0.1 + 1.2, token: "hunter1", networks };
    await source.api("config", "PUT", { garden, system: { name: "007" } });
    await wiped.api("config", "PUT", { garden: { server: "left.over" } });
    const { run, write } = workspace();
    const dump = await run(["dump", "--url", source.url]);
    expect(dump.all).not.toContain("hunter");
    expect(parse(dump.stdout, { version: "1.1" })).toEqual((await run(["dump", "--url", source.url, "--json"])).json());
    write({ "dump.yaml": dump.stdout });
    expect(await run(["diff", "dump.yaml"])).toMatchObject({
      exitCode: 0,
      stdout: expect.stringMatching(/unchanged$/),
    });

    const restored = await run(["apply", "dump.yaml", "--only", new URL(source.url).host, "--url", wiped.url]);
    expect(restored.stdout.match(/\S+(?= is a secret that)/g)).toEqual(["garden/token", "garden/networks/0/password"]);
    const withoutSecrets = JSON.stringify(await source.api("config")).replaceAll('"set":true', '"set":false');
    expect(await wiped.api("config")).toEqual(JSON.parse(withoutSecrets));

    await run(["apply", "dump.yaml", "--url", other.url]);
    expect(await other.api("config")).toMatchObject({
      system: { name: "" },
      garden: { label: "Back yard", mode: "off" },
    });
  });

  test.runIf(canMount)("a dump that a full disk cuts short fails", async () => {
    const { url } = await startDevice();
    const script = 'mount -t tmpfs -o size=4k none "$0" && head -c 4000 /dev/zero >"$0/dump" && "$@" >>"$0/dump"';
    const dump = [process.execPath, cliPath, "device", "dump", "--timeout", "60", "--url", url];
    const run = await execa("unshare", ["-rm", "sh", "-c", script, makeFolder(), ...dump], { reject: false });
    expect([run.exitCode, run.stderr]).toEqual([1, expect.stringContaining("error: the disk is full")]);
  });

  test("a dump of a fleet shares what its devices have in common", async () => {
    const [a, b] = await Promise.all([startDevice(), startDevice()]);
    await b.api("config", "PATCH", { garden: { bed1: { most: 70 } } });
    const { run, write } = workspace({ "fleet.yaml": `devices: {a: "${a.url}", b: "${b.url}"}` });
    const { stdout } = await run(["dump", "--fleet", "fleet.yaml"]);
    const { settings, devices } = parse(stdout);
    expect(settings.garden.bed1).toEqual({ enabled: true, least: 30 });
    expect(devices.b.settings.garden).toEqual({ label: "Back yard", bed1: { most: 70 } });
    write({ "dump.yaml": stdout });
    expect(statuses(await run(["diff", "dump.yaml", "--json"]))).toEqual(["unchanged", "unchanged"]);
  });

  test("a device is restarted only while a setting waits for that", async () => {
    const { url, restarts, api } = await startDevice();
    const { run } = workspace({ "fleet.yaml": "settings: {garden: {baud: 115200}}" });
    const apply = async () => (await run(["apply", "fleet.yaml", "--url", url, "--json"])).json().devices[0];
    expect([await apply(), restarts()]).toMatchObject([{ status: "changed", restart: true }, 1]);
    expect([await apply(), restarts()]).toMatchObject([{ status: "unchanged", restart: false }, 1]);
    // As after an apply that was interrupted.
    await api("config", "PATCH", { auth: { resetButton: false } });
    expect([await apply(), restarts()]).toMatchObject([{ changes: [], restart: true }, 2]);
  });

  test("a mistake that one device finds keeps all from being written to", async () => {
    const [a, b] = await Promise.all([startDevice(), startDevice()]);
    await b.api("config", "PATCH", { garden: { bed1: { least: 50 } } });
    const fleet = `devices: {a: "${a.url}", b: "${b.url}"}\nsettings:\n  garden:\n    bed1:\n      most: 40\nfiles: {/x: fleet.yaml}`;
    const result = await workspace({ "fleet.yaml": fleet }).run(["apply", "fleet.yaml", "--json"]);
    expect(result.stderr).toContain("fleet.yaml:5: garden/bed1/most: must not be below the lower limit\n  on b\n");
    expect([result.exitCode, statuses(result)]).toEqual([1, ["skipped", "failed"]]);
    expect([await a.api("garden/bed1/most/value"), (await a.api("files")).entries]).toEqual([60, []]);
  });

  test("devices that are dead or guarded do not stop the rest, and each has its own token", async () => {
    const [good, locked] = await Promise.all([startDevice(), startDevice()]);
    const account = { username: "me", password: "a long password" };
    const [{ token }] = await Promise.all([good, locked].map(({ api }) => api("auth/setup", "POST", account)));
    const dead = await serve((_, response) => response.destroy());
    const { spawn } = workspace({
      "fleet.yaml": `token: {env: SHARED}
settings: {garden: {pulse: 35}}
devices: {dead: "${dead}", locked: "${locked.url}", good: {url: "${good.url}", token: {env: OWN}}}`,
    });
    const result = await spawn(["apply", "fleet.yaml", "--parallel", "1", "--json"], { SHARED: "hunter2", OWN: token });
    expect(result.json().devices).toMatchObject([
      { status: "failed", errors: [{ code: "unreachable" }] },
      { status: "failed", errors: [{ status: 401 }] },
      { status: "changed" },
    ]);
    expect([result.exitCode, good.stored()]).toEqual([1, expect.stringContaining("garden/pulse 35\n")]);
    expect(result.all).not.toMatch(new RegExp(`hunter2|${token}`));
  });

  test("a device that hangs, before its answer or within it, is given up", async () => {
    const [silent, stuck] = await Promise.all([serve(() => {}), serve((_, response) => response.write("{"))]);
    const { spawn } = workspace({ "fleet.yaml": `devices: {silent: "${silent}", stuck: "${stuck}"}` });
    const { stderr, exitCode } = await spawn(["apply", "fleet.yaml", "--timeout", "0.2"]);
    expect([exitCode, stderr.match(/does not answer \(waited 0.2 s\)/g)?.length]).toEqual([1, 2]);
  });

  test("a change that someone makes between the check and the write is kept", async () => {
    const { url, api } = await startDevice();
    let writes = 0;
    const raced = await proxy(
      url,
      (line) => line === "PUT /api/config" && !writes++ && api("garden/mode", "POST", "full"),
    );
    await workspace({ "fleet.yaml": "settings: {garden: {pulse: 35}}" }).run(["apply", "fleet.yaml", "--url", raced]);
    expect([writes, await api("config/garden")]).toMatchObject([2, { mode: "full", pulse: 35 }]);
  });

  test("network settings that the device takes back are a failure", async () => {
    const { url, api, stored } = await startDevice();
    await api("network/join", "POST", { ssid: "Home", password: "correct horse" });
    await expect.poll(stored, { timeout: 60_000 }).toContain("network/proven");
    const { run } = workspace({ "fleet.yaml": "settings: {network: {wifi: {password: wrong horse}}}" });
    const { all, exitCode } = await run(["apply", "fleet.yaml", "--url", url]);
    expect([exitCode, all]).toEqual([1, expect.stringContaining("the network refused the device, so its earlier")]);
    expect(all).not.toContain("horse");
  });

  test.each(["address", "name"])(
    "a device that leaves its %s after the write fails, with its changes",
    async (kind) => {
      const device = await startDevice();
      const url = await proxy(device.url, (line, response) => {
        if (!line.includes("restart")) return;
        if (kind === "address") response.destroy();
        else response.writeHead(403).end();
      });
      const { run } = workspace({ "fleet.yaml": "settings: {garden: {baud: 115200}}" });
      expect((await run(["apply", "fleet.yaml", "--url", url, "--json"])).json().devices[0]).toMatchObject({
        status: "failed",
        changes: [{ path: "garden/baud", from: 9600, to: 115200 }],
        errors: [{ message: `the settings are stored, but ${url} no longer answers` }],
      });
    },
  );
}
