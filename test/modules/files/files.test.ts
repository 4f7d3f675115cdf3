import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { execa } from "execa";
import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { makeFolder } from "../../support/folders.ts";
import { encodeForm } from "../../support/forms.ts";
import { venvProgram } from "../../support/programs.js";
import { copyStarter, startSimulator } from "../../support/simulator.ts";
import { button, eventually, openTab, violationsIn } from "../../web/tabs.ts";

let project: string;
let device: Awaited<ReturnType<typeof startSimulator>>;
const start = async () => {
  // C++20 gives UTF-8 names a type of their own. The other tests compile the simulator as C++17.
  const CXXFLAGS = "-std=gnu++20 -Werror=deprecated-declarations";
  device = await startSimulator(project, ["--modules", "system,files"], { CXXFLAGS });
};
beforeAll(async () => {
  project = copyStarter();
  await start();
});

const onDisk = (path: string) => join(device.dataDir, "fs", path);
const everything = () => readdirSync(onDisk(""), { recursive: true }).sort();

/** Unlike fetch, this sends the path as it is. */
const open = (method: string, path: string, headers = {}) =>
  request(device.url, { method, path: `/api/files${path}`, headers, agent: false }).on("error", () => {});

function call(method: string, path: string, body?: string | Uint8Array, headers = {}) {
  return new Promise<{ status?: number; body: string }>((resolve) => {
    open(method, path, headers)
      .on("response", async (response) => resolve({ status: response.statusCode, body: await text(response) }))
      .end(body);
  });
}
const statusOf = async (...args: Parameters<typeof call>) => (await call(...args)).status;
const list = async (path: string) => JSON.parse((await call("GET", path)).body);

describe("the API", () => {
  test("loses in a factory reset what it has added, folders too, and nothing else", async () => {
    const before = everything();
    await call("PUT", "/mine/deep/song.wav", "la");
    await call("PUT", "/mine/empty?folder=yes");
    expect(everything()).toContain(join("mine", "empty"));
    await fetch(`${device.url}/api/system/factoryReset`, { method: "POST" });
    await expect.poll(everything, { timeout: 10_000 }).toEqual(before);
    await expect.poll(() => statusOf("GET", "/")).toBe(200);
  });

  test("gives back any bytes under any name, and lists their size", async () => {
    const names = fc.stringMatching(/^[a-z %+#?&"<é€.]{0,12}[a-z]$/);
    const property = fc.asyncProperty(names, fc.uint8Array({ maxLength: 9000, size: "max" }), async (name, bytes) => {
      const path = `/any/deep/${encodeURIComponent(name)}`;
      expect(await statusOf("PUT", path, bytes)).toBe(204);
      expect(new Uint8Array(await (await fetch(`${device.url}/api/files${path}`)).arrayBuffer())).toEqual(bytes);
      expect((await list("/any/deep/")).entries).toEqual([{ name, size: bytes.length }]);
      expect(await statusOf("DELETE", path)).toBe(204);
    });
    await fc.assert(property, { seed: 1, numRuns: 25 });
  });

  test.each(["info", "values", "commands", "empty"])("takes %s as a file's name", async (name) => {
    const body = name === "empty" ? "" : name;
    await call("PUT", `/${name}`, body);
    expect(await call("GET", `/${name}`)).toEqual({ status: 200, body });
  });

  test("sends a page as a download", async () => {
    await call("PUT", "/page.html", "<script>alert(1)</script>");
    expect(Object.fromEntries((await fetch(`${device.url}/api/files/page.html`)).headers)).toMatchObject({
      "content-type": "application/octet-stream",
      "content-disposition": "attachment",
      "x-content-type-options": "nosniff",
    });
  });

  test("makes folders, and deletes only empty ones", async () => {
    expect(await statusOf("PUT", "/a/b?folder=yes")).toBe(204);
    expect((await list("/a")).entries).toEqual([{ name: "b", folder: true }]);
    expect(await statusOf("PUT", "/a/b", "text")).toBe(409);
    await call("PUT", "/a/file", "text");
    expect(await statusOf("PUT", "/a/file/below", "text")).toBe(409);
    expect(await statusOf("PUT", "/a/file?folder=yes")).toBe(409);
    const statuses = [];
    for (const path of ["", "/a", "/a/b", "/a/file", "/a", "/a"]) statuses.push(await statusOf("DELETE", path));
    expect(statuses).toEqual([409, 409, 204, 204, 204, 404]);
  });

  test("lists a large folder in pages", async () => {
    const names = Array.from({ length: 48 }, (_, index) => `log${index + 10}`);
    mkdirSync(onDisk("many"));
    for (const name of names) writeFileSync(onDisk(`many/${name}`), "");
    const first = await list("/many");
    const second = await list(`/many?from=${first.next}`);
    expect([first.next, second.next]).toEqual([24, undefined]);
    expect([...first.entries, ...second.entries].map(({ name }) => name)).toEqual(names);
  });

  test.each([
    ["/espalier-settings-0", 403],
    ["/ESPALIER-Settings-0/", 403],
    ["/%65spalier-settings-0", 403],
    ["/espalier-upload", 403],
    ["/espalier-data-0badf00d.a", 403],
    ["//espalier-settings-0", 400],
    ["/./espalier-settings-0", 400],
    ["/any/../espalier-settings-0", 400],
    ["/any/%2e%2e%2fespalier-settings-0", 400],
    ["/../settings-0", 400],
    ["/..%5Csettings-0", 400],
    ["/a%00b", 400],
    ["/a%0Ab", 400],
    ["/a%FFb", 400],
    [`/${"n".repeat(64)}`, 400],
  ])("refuses %s with %i", async (path, status) => {
    writeFileSync(onDisk("espalier-settings-0"), "secret");
    const before = everything();
    for (const method of ["GET", "PUT", "DELETE"]) expect(await statusOf(method, path)).toBe(status);
    expect((await call("GET", "")).body).not.toContain("espalier-settings");
    expect([everything(), readFileSync(onDisk("espalier-settings-0"), "utf8")]).toEqual([before, "secret"]);
  });
});

describe("a file", () => {
  const content = Buffer.from("one\r\n--two\r\n\0".repeat(999));
  const local = makeFolder({ "note é.txt": content });
  const curl = (...args: string[]) =>
    execa("curl", ["-sS", "--fail-with-body", "--noproxy", "*", ...args], { cwd: local });

  test.each([
    ["/form/named.txt", ["-F", "file=@note é.txt"], "form/named.txt"],
    ["/form/put.txt", ["-X", "PUT", "-F", "a=1", "-F", "data=@note é.txt", "-F", "b=2"], "form/put.txt"],
    ["/form/typed.txt", ["-F", "file=@note é.txt", "-H", "Content-Type: application/json"], "form/typed.txt"],
    ["/form/new/", ["-F", "file=@note é.txt"], "form/new/note é.txt"],
    ["/form", ["-F", "file=@note é.txt", "-H", "Transfer-Encoding: chunked"], "form/note é.txt"],
    ["", ["-F", "data=@note é.txt;filename=/form/css/a.css"], "form/css/a.css"],
  ])("that curl sends in a form to %s with %j is stored", async (path, args, stored) => {
    await curl(...args, `${device.url}/api/files${path}`);
    expect(readFileSync(onDisk(stored))).toEqual(content);
  });

  test("that Python's requests sends in a form is stored", async () => {
    const script = `import requests, sys
session = requests.Session()
session.trust_env = False
session.post(sys.argv[1], files={"file": open("note é.txt", "rb")}).raise_for_status()`;
    await execa(venvProgram("python"), ["-c", script, `${device.url}/api/files/form/python/`], { cwd: local });
    expect(readFileSync(onDisk("form/python/note é.txt"))).toEqual(content);
  });

  test.each([
    ["../outside", 400],
    ["/", 400],
    ["espalier-settings-0", 403],
    ["/espalier-upload", 403],
    ["C:\\fakepath\\a.txt", 400],
    ["folder/".repeat(40), 400],
  ])("whose form names it %s gets %i", async (name, status) => {
    const before = everything();
    const { body, type } = await encodeForm({ file: new File(["text"], name) });
    expect(await statusOf("POST", "/", body, { "Content-Type": type })).toBe(status);
    expect(everything()).toEqual(before);
  });

  test("in a form may fill the room that is left, to the byte", async () => {
    const { free } = await list("");
    const send = async (size: number) => {
      const { body, type } = await encodeForm({ file: new File([Buffer.alloc(size)], "full") });
      return statusOf("POST", "/", body, { "Content-Type": type, Connection: "keep-alive" });
    };
    expect([await send(free + 1), await send(free)]).toEqual([507, 204]);
    await call("DELETE", "/full");
  });

  test("is a download that curl can resume", async () => {
    await call("PUT", "/resumed", content);
    writeFileSync(join(local, "resumed"), content.subarray(0, 5000));
    const { stdout } = await curl("-C", "-", "-O", "-w", "%{size_download}", `${device.url}/api/files/resumed`);
    expect([Number(stdout), readFileSync(join(local, "resumed"))]).toEqual([content.length - 5000, content]);
  });
});

describe("the old file stays, and nothing is left over,", () => {
  const halfAnUpload = async (path: string) => {
    const upload = open("PUT", path, { "Content-Length": 2000 });
    upload.write(Buffer.alloc(1000));
    await eventually(() => existsSync(onDisk("espalier-upload"))).toBe(true);
    return upload;
  };
  let before: unknown;
  beforeAll(async () => {
    await call("PUT", "/kept", "old");
    before = everything();
  });
  const expectNoChange = async () => {
    await eventually(everything).toEqual(before);
    expect((await call("GET", "/kept")).body).toBe("old");
  };

  test.each(["/kept", "/new/folder/file"])("when the upload of %s breaks off", async (path) => {
    const upload = await halfAnUpload(path);
    expect(await statusOf("PUT", "/other", "text")).toBe(503);
    upload.destroy();
    await expectNoChange();
  });

  test("when a form lacks its last boundary, or has a second file", async () => {
    const file = new File(["new"], "kept");
    const [one, two] = [await encodeForm({ file }), await encodeForm({ file, other: file })];
    expect(await statusOf("POST", "/", one.body.subarray(0, -10), { "Content-Type": one.type })).toBe(400);
    expect(await statusOf("POST", "/", two.body, { "Content-Type": two.type })).toBe(400);
    await expectNoChange();
  });

  test.each([{}, { "Transfer-Encoding": "chunked" }])("when the disk is full (%o)", async (headers) => {
    const { free, total } = await list("");
    expect(total).toBe(0x160000);
    const reply = await call("PUT", "/kept", Buffer.alloc(free + 1), { Connection: "keep-alive", ...headers });
    expect(reply).toEqual({ status: 507, body: expect.stringContaining(`room for ${free} more bytes`) });
    await expectNoChange();
    expect(await statusOf("PUT", "/fits", Buffer.alloc(free), headers)).toBe(204);
    await call("DELETE", "/fits");
  });

  test("when there is no room for the folders of a path", async () => {
    await call("PUT", "/filler", Buffer.alloc((await list("")).free - 20_000));
    expect(await statusOf("PUT", "/1/2/3/4/5/6/7/8/file", "text")).toBe(507);
    await call("DELETE", "/filler");
    await expectNoChange();
  });

  test("after a power cut", async () => {
    await halfAnUpload("/kept");
    await device.stop("SIGKILL");
    await start();
    await expectNoChange();
  });
});

describe("the page", () => {
  test("makes a folder, and uploads, edits, downloads and deletes a file; Escape asks before it drops an edit", async () => {
    const page = await openTab(`${device.url}/files`);
    page.on("dialog", (dialog) => dialog.accept("my #1 100%"));
    await button(page, "New folder").click();
    await page.getByRole("link", { name: "my #1 100%/" }).click();
    await page.getByRole("heading", { name: "/my #1 100%/" }).waitFor();
    const name = "<b>a+b.txt";
    const buffer = Buffer.from("\ufeffone\r\ntwo");
    await page.locator("[type=file]").setInputFiles({ name, mimeType: "text/plain", buffer });
    await button(page, `Edit ${name}`).click();
    await page.getByRole("textbox").press("Control+End");
    await page.keyboard.type("\nthree");
    expect(await violationsIn(page)).toEqual([]);
    page.removeAllListeners("dialog").on("dialog", (dialog) => dialog.dismiss());
    for (const _ of [1, 2, 3]) await page.keyboard.press("Escape");
    await button(page, "Save").click();
    page.removeAllListeners("dialog").on("dialog", (dialog) => dialog.accept());
    await page.getByRole("dialog").waitFor({ state: "hidden" });
    const [download] = await Promise.all([page.waitForEvent("download"), button(page, `Download ${name}`).click()]);
    expect(readFileSync(await download.path(), "utf8")).toBe("\ufeffone\r\ntwo\r\nthree");
    await button(page, `Delete ${name}`).click();
    await eventually(() => readdirSync(onDisk("my #1 100%"))).toEqual([]);
  });

  test("shows all of a large folder, and does not edit what is not text", async () => {
    const page = await openTab(`${device.url}/files/many`);
    await button(page, "Edit log57").waitFor();
    await page.getByRole("link", { name: "Up", exact: true }).click();
    await button(page, "Edit index.html.gz").click();
    await page.getByText("This is not UTF-8 text").waitFor();
    expect(await violationsIn(page)).toEqual([]);
  });
});
