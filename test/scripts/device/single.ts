import { readFileSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { cliPath } from "../../support/cli.ts";
import { built, proxy, serve, startDevice, workspace } from "./devices.ts";

export function single() {
  test("info shows the device that ESPALIER_DEVICE names, and each one of a fleet", async () => {
    const [a, b] = await Promise.all([startDevice(), startDevice()]);
    await b.api("system/name", "POST", "Shed \u001b[2J");
    const { run } = workspace({ "fleet.yaml": `devices: {a: "${a.url}", b: "${b.url}"}` });
    const { stdout } = await run(["info"], { ESPALIER_DEVICE: b.url });
    expect(stdout).toMatch(/^name +Shed \uFFFD\[2J$.*^modules .*garden/ms);
    expect((await run(["info", "--fleet", "fleet.yaml", "--json"])).json().devices).toMatchObject([
      { name: "a", url: a.url, status: "ok", result: { role: "admin" } },
      { name: "b", url: b.url, status: "ok", result: { name: "Shed \u001b[2J" } },
    ]);
  });

  test("call reads, sets and calls", async () => {
    const { url, api } = await startDevice();
    const call = async (...args: string[]) => (await workspace().run(["call", "--url", url, ...args])).stdout;
    expect(await call("garden/offset", "-2.5")).toBe("-2.5");
    expect(await call("/api/GARDEN/notes", "a+b=c & 100%")).toBe("a+b=c & 100%");
    expect(await call("garden/label", "")).toBe("");
    expect(JSON.parse(await call("garden/measure"))).toEqual({ level: 73 });
    expect(JSON.parse(await call("garden/pressure", "--json"))).toEqual(await api("garden/pressure"));
    expect(await call("garden", '{"cmd":"water","minutes":5}')).toBe("{}");
    expect(await api("garden")).toMatchObject({ offset: -2.5, label: "", notes: "a+b=c & 100%", pump: true });
  });

  test("call takes a secret from standard input", async () => {
    const { url, stored } = await startDevice();
    const args = [cliPath, "device", "call", "garden/token", "-", "--url", url, "--timeout", "60"];
    const { all } = await execa(process.execPath, args, { input: "hunter2\r\n", all: true });
    expect(all).not.toContain("hunter2");
    expect(stored()).toContain('garden/token "hunter2"\n');
  });

  test("call fails with the device's own error", async () => {
    const { url, api } = await startDevice();
    const { all, exitCode, json } = await workspace().spawn(["call", "garden/pressure", "9", "--url", url, "--json"]);
    expect(json().error).toMatchObject({ status: 400, ...(await api("garden/pressure", "POST", 9)) });
    expect(all).toContain("error: garden/pressure: must be a number from 0.5 to 4");
    expect(exitCode).toBe(1);
  });

  test("a busy device is asked again, and a read that is cut is repeated", async () => {
    const device = await startDevice();
    let seen = 0;
    const url = await proxy(device.url, (_, response) => {
      if (++seen === 1) response.destroy();
      if (seen === 2) response.writeHead(503, { "Retry-After": "0.01" }).end();
    });
    expect((await workspace().run(["call", "garden/mode", "--url", url])).stdout).toBe("eco");
    expect(seen).toBe(3);
  });

  test("another kind of server is told from a device, and its redirect is not followed", async () => {
    let requests = 0;
    const url = await serve((_, response) => response.writeHead(++requests && 302, { Location: "/login" }).end("<p>"));
    const { stderr, exitCode } = await workspace().run(["info", "--url", url]);
    expect([exitCode, requests, stderr]).toEqual([
      1,
      1,
      expect.stringContaining("(302) is not that of Espalier's API"),
    ]);
  });

  test.each([
    [["info"], "no device is named"],
    [["info", "--url", "http://me:hunter2@127.0.0.1"], "--url is not a device's address"],
    [["info", "--only", "a"], "--only needs a fleet file"],
    [["diff", "fleet.yaml", "--only", "b"], 'fleet.yaml has no device "b"'],
    [["apply", "fleet.yaml", "--parallel", "0"], "from 1 to 200"],
  ])("%j is a wrong call", async (args, message) => {
    const { all, exitCode } = await workspace({ "fleet.yaml": "devices: {a: 127.0.0.1}" }).spawn(args);
    expect([exitCode, all]).toEqual([2, expect.stringContaining(message)]);
    expect(all).not.toContain("hunter2");
  });

  test("a file whose devices are all commented out is not applied to ESPALIER_DEVICE", async () => {
    const { url } = await startDevice();
    const settings = "settings: {garden: {pulse: 35}}";
    const { run } = workspace({ "none.yaml": `${settings}\ndevices:\n# a: 127.0.0.1`, "any.yaml": settings });
    await expect(run(["apply", "none.yaml"], { ESPALIER_DEVICE: url })).rejects.toThrow("none.yaml lists no device");
    expect((await run(["apply", "any.yaml"], { ESPALIER_DEVICE: url })).stdout).toContain("garden/pulse");
  });

  test("upload sends what differs of a folder, without its hidden files", async () => {
    const { url, dir } = await startDevice();
    const { run, write } = workspace({ "site/a+b #1.txt": "one", "site/é/empty": "", "site/.env": "private" });
    const upload = async (...args: string[]) =>
      (await run(["upload", ...args, "--url", url, "--json"])).json().devices[0];
    expect((await upload("site", "/public")).files).toEqual([
      { path: "/public/a+b #1.txt", size: 3, new: true },
      { path: "/public/é/empty", size: 0, new: true },
    ]);
    write({ "site/a+b #1.txt": "two" });
    expect((await upload("site", "public/")).files).toEqual([{ path: "/public/a+b #1.txt", size: 3, new: false }]);
    expect(await upload("site/a+b #1.txt", "/public/")).toMatchObject({ status: "unchanged", files: [] });
    expect(readFileSync(join(dir, "fs/public/a+b #1.txt"), "utf8")).toBe("two");
  });

  test("upload refuses what cannot fit before it sends anything, and a path that leaves the files", async () => {
    const { url, api } = await startDevice();
    const { run } = workspace({ "big/1": Buffer.alloc(800_000), "big/2": Buffer.alloc(800_000), "x.json": "{}" });
    expect((await run(["upload", "big", "/", "--url", url])).stderr).toMatch(
      /\/2: has 782 kB, .* room for (59|60)\d kB/,
    );
    expect((await api("files")).entries).toEqual([]);
    await expect(run(["upload", "x.json", "../config", "--url", url])).rejects.toThrow('has "." or ".." in it');
    // What Git Bash makes of /public.
    await expect(run(["upload", "x.json", "C:/Git/public", "--url", url])).rejects.toThrow("starts with a drive");
  });

  test("update finds out an image's kind, and waits for the restart", async () => {
    const { url, restarts } = await startDevice();
    const { run } = workspace({ "notes.txt": "text".repeat(100) });
    const refused = await run(["update", "notes.txt", "--url", url]);
    expect([refused.exitCode, refused.stderr]).toEqual([1, expect.stringMatching(/refused notes.txt: .*no firmware/)]);
    const { stdout, exitCode } = await run(["update", built.image, "--url", url]);
    expect([exitCode, stdout, restarts()]).toEqual([0, expect.stringMatching(/: changed\n +restarted/), 1]);
  });
}
