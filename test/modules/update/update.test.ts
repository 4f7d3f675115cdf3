import { createHash } from "node:crypto";
import { appendFileSync, existsSync, readFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { updateDevice } from "../../../scripts/device/update.ts";
import { readImage } from "../../../scripts/pack/littlefs/read.ts";
import { planImage } from "../../../scripts/pack/littlefs/write.ts";
import { schemaFile } from "../../lib/harness/harness.ts";
import { makeFolder } from "../../support/folders.ts";
import { encodeForm } from "../../support/forms.ts";
import { copyStarter, startSimulator } from "../../support/simulator.ts";
import { button, eventually, field, newTab, openTab, violationsIn } from "../../web/tabs.ts";

// A program runs with bytes after its end, so one build gives every firmware: its last byte says what it does.
const main = `#include <Arduino.h>
#include <espalier.h>
#include <fstream>
char mark;
void setup() {
  std::ifstream(std::ifstream("firmware") ? "firmware" : "firmware.exe", std::ios::binary).seekg(-1, std::ios::end).get(mark);
  if (mark == 'S') abort();
  espalier::router().on(espalier::Method::Get, "/mark", [](auto&, auto& out) { out.json().put(mark); });
  espalier::begin();
}
void loop() {
  espalier::loop();
  if (mark == 'L' && millis() > 300) abort();
}`;

let project: string;
let device: Awaited<ReturnType<typeof startSimulator>>;
let program: Buffer;
let stock: Buffer;
const start = async () => {
  device = await startSimulator(project, ["--modules", "system,auth,update,lamp"]);
};
beforeAll(async () => {
  project = copyStarter({
    "src/main.cpp": main,
    "src/modules/lamp/schema.ts": schemaFile(
      "{ config: z.object({ level: z.int().default(0).meta({ persist: 86400 }) }) }",
    ),
  });
  await start();
  program = readFileSync(join(device.dataDir, process.platform === "win32" ? "firmware.exe" : "firmware"));
  stock = readFileSync(join(device.dataDir, "filesystem.bin"));
  await fetch(`${device.url}/api/system/name`, { method: "PUT", body: '"Kept"' });
});

const digest = (kind: string, bytes: Uint8Array) => createHash(kind).update(bytes).digest("hex");
const geometry = { size: 0x160000, blockSize: 4096, nameMax: 64 };
const filesystem = (note: string) =>
  Buffer.from(planImage(readImage(stock).set("/public/note.txt", Buffer.from(note)), [], geometry).render());
function firmware(mark: string) {
  const image = Buffer.concat([program, Buffer.from(mark)]);
  appendFileSync(join(device.dataDir, "programs.sha256"), `${digest("sha256", image)}\n`);
  return image;
}

const get = async (path: string) => (await fetch(device.url + path)).text();
const status = async () => JSON.parse(await get("/api/update")).status;
async function put(path: string, body: Uint8Array) {
  const response = await fetch(`${device.url}/api/update${path}`, { method: "PUT", body: new Uint8Array(body) });
  return { status: response.status, ...(await response.json()) };
}
async function post(fields: Parameters<typeof encodeForm>[0]) {
  const { body, type } = await encodeForm(fields);
  const response = await fetch(`${device.url}/api/update`, { method: "POST", body, headers: { "Content-Type": type } });
  return { status: response.status, ...(await response.json()) };
}
const inForm = (image: Uint8Array) => new File([new Uint8Array(image)], "image.bin");
function sendHalf(image: Buffer) {
  const upload = request(`${device.url}/api/update`, { method: "PUT", headers: { "Content-Length": image.length } });
  return new Promise<typeof upload>((sent) =>
    upload.on("error", () => {}).write(image.subarray(0, image.length / 2), () => sent(upload)),
  );
}
const asFile = (buffer: Buffer) => ({ name: "image.bin", mimeType: "application/octet-stream", buffer });

describe("a firmware", () => {
  test("begins by saving what was to be saved later, so a power cut in it loses nothing", async () => {
    await fetch(`${device.url}/api/lamp/level`, { method: "PUT", body: "7" });
    // It fails at its end, so no restart follows.
    expect(await put(`?md5=${"0".repeat(32)}`, program)).toMatchObject({ status: 400 });
    await device.stop("SIGKILL");
    await start();
    expect(await get("/api/lamp/level/value")).toBe("7");
  });

  test("is installed with its MD5, passes its trial, and keeps the settings", async () => {
    const image = firmware("A");
    const md5 = digest("md5", image);
    expect(await put(`/firmware?md5=${md5.toUpperCase()}`, image)).toEqual({ status: 200, kind: "firmware", md5 });
    await eventually(status).toBe("trial");
    await eventually(status).toBe("ready");
    expect([await get("/mark"), await get("/api/system/name/value")]).toEqual(["A", expect.stringContaining("Kept")]);
  });

  test.each([
    ["setup()", "S"],
    ["loop()", "L"],
  ])("that crashes in %s is rolled back", async (_, mark) => {
    const file = join(makeFolder({ image: firmware(mark) }), "image");
    await expect(updateDevice({ origin: device.url }, { firmware: file }, () => {})).rejects.toThrow("did not come up");
    expect([await status(), await get("/mark")]).toEqual(["rolledBack", "A"]);
  });

  test("whose upload breaks off leaves the old one, and the next upload free", async () => {
    (await sendHalf(firmware("B"))).destroy();
    await eventually(() => put(`?check=${program.length}`, program.subarray(0, 64))).toMatchObject({ status: 200 });
    expect([existsSync(join(device.dataDir, "firmware.next")), await get("/mark")]).toEqual([false, "A"]);
  });
});

test.each([
  ["a text", "", () => Buffer.alloc(5000, "text"), 400, /no firmware or filesystem/],
  ["nothing", "", () => Buffer.alloc(0), 400, /no image has this size/],
  ["a filesystem as a firmware", "/firmware", () => stock, 400, /is a filesystem image/],
  ["a firmware as a filesystem", "/filesystem", () => program, 400, /is a firmware/],
  ["an unknown kind", "/bootloader", () => program, 404, /kinds are/],
  ["a filesystem that is cut short", "", () => stock.subarray(0, 8192), 400, /size is 8192/],
  ["a program that nobody has listed", "", () => Buffer.concat([program, Buffer.from("?")]), 400, /programs.sha256/],
  ["a wrong MD5", `?md5=${"0".repeat(32)}`, () => program, 400, /does not have this MD5/],
  ["a malformed MD5", "?md5=abc", () => stock, 400, /32 hexadecimal/],
  ["a check with too few bytes", "?check=1441792", () => stock.subarray(0, 63), 400, /too short/],
])("%s is refused, and nothing changes", async (_, path, image, code, message) => {
  expect(await put(path, image())).toMatchObject({ status: code, message: expect.stringMatching(message) });
  expect(await status()).not.toBe("restarting");
  expect(await get("/")).toContain('type="module"');
});

describe("a form", () => {
  test.each([
    ["a wrong MD5 before its file", () => ({ MD5: "0".repeat(32), firmware: inForm(program) }), /not have this MD5/],
    ["a wrong MD5 after its file", () => ({ update: inForm(program), md5: "0".repeat(32) }), /not have this MD5/],
    ["a filesystem that is cut short", () => ({ file: inForm(stock.subarray(0, -4096)) }), /size is about 14376/],
    ["both images", () => ({ filesystem: inForm(stock), firmware: inForm(program) }), /size is about/],
    ["no file", () => ({ MD5: "0".repeat(32) }), /needs a filename/],
  ])("with %s is refused, and nothing changes", async (_, fields, message) => {
    expect(await post(fields())).toMatchObject({ status: 400, message: expect.stringMatching(message) });
    expect(await status()).not.toBe("restarting");
    expect(await get("/")).toContain('type="module"');
  });

  test("installs a firmware and a filesystem, with fields on either side", async () => {
    const [image, files] = [firmware("F"), filesystem("form")];
    const md5 = digest("md5", image);
    expect(await post({ MD5: md5, firmware: inForm(image) })).toEqual({ status: 200, kind: "firmware", md5 });
    await eventually(() => get("/mark")).toBe("F");
    const reply = await post({ filesystem: inForm(files), submit: "Update" });
    expect(reply).toEqual({ status: 200, kind: "filesystem", md5: digest("md5", files) });
    await eventually(status).toBe("ready");
    expect(await get("/note.txt")).toBe("form");
  });
});

describe("a filesystem", () => {
  test("is installed from the app, which first tells why it refuses another file", async () => {
    const page = await openTab(`${device.url}/update`);
    page.on("dialog", (dialog) => dialog.accept());
    await page.locator("[type=file]").setInputFiles(asFile(Buffer.alloc(500_000)));
    await button(page, "Install").click();
    await page.getByText("this is no firmware").waitFor();
    expect(await violationsIn(page)).toEqual([]);
    await page.locator("[type=file]").setInputFiles(asFile(filesystem("one")));
    await field(page, "MD5 (optional)").fill(digest("md5", filesystem("one")));
    await Promise.all([page.waitForEvent("load"), button(page, "Install").click()]);
    expect([await get("/note.txt"), await get("/api/system/name/value")]).toEqual([
      "one",
      expect.stringContaining("Kept"),
    ]);
  });

  test("ends the page's wait when the device comes back without the update module", async () => {
    const page = await openTab(`${device.url}/update`);
    page.on("dialog", (dialog) => dialog.accept());
    await page.route("**/api/update?md5=", (route) => route.fulfill({ json: {} }));
    await page.route("**/api/update", (route) => route.continue({ url: `${device.url}/api/absent` }));
    await page.locator("[type=file]").setInputFiles(asFile(filesystem("one")));
    await Promise.all([page.waitForEvent("load"), button(page, "Install").click()]);
    expect(await button(page, "Install").isEnabled()).toBe(true);
  });

  test("outlasts the simulator, whose next start has its own firmware again", async () => {
    await device.stop();
    await start();
    expect([await get("/note.txt"), await status()]).toEqual(["one", "ready"]);
    expect(await get("/mark")).not.toMatch(/[AF]/);
  });

  test("that is damaged past its superblock is reported, and the simulator's next start replaces it", async () => {
    const damaged = Buffer.from(stock).fill(0, 64, 8192);
    expect(await put("", damaged)).toMatchObject({ status: 400, message: expect.stringContaining("damaged") });
    await device.stop();
    await start();
    expect(await get("/")).toContain('type="module"');
  });

  test("that breaks off leaves the recovery page, which asks for a login and repairs it", async () => {
    const upload = await sendHalf(stock);
    await eventually(() => get("/")).toContain("Recovery");
    expect((await put("", stock)).status).toBe(503);
    upload.destroy();
    expect(Buffer.byteLength(await get("/"))).toBeLessThanOrEqual(3000);

    const owner = { username: "ada", password: "the right one" };
    await fetch(`${device.url}/api/auth/setup`, { method: "POST", body: JSON.stringify(owner) });
    expect((await put("", stock)).status).toBe(401);
    const page = await newTab({ colorScheme: "dark" });
    await page.goto(device.url);
    await page.locator("[type=file]").setInputFiles(asFile(filesystem("two")));
    await field(page, "User name").fill(owner.username);
    await field(page, "Password").fill("the wrong one");
    await button(page, "Upload").click();
    await page
      .getByRole("status")
      .getByText(/wrong|password/)
      .waitFor();
    expect(await violationsIn(page)).toEqual([]);
    await field(page, "Password").fill(owner.password);
    await button(page, "Upload").click();
    await page.locator("[data-status]").waitFor();
    expect(await get("/note.txt")).toBe("two");
  });
});

test.each([401, 404])("the recovery page goes on to the app when the new firmware answers %i", async (status) => {
  const page = await newTab();
  let isInstalled = false;
  await page.route(/\/api\/update/, (route) => {
    const answer = route.fulfill(isInstalled ? { status, json: {} } : { json: { kind: "firmware", status: "ready" } });
    isInstalled ||= route.request().method() === "PUT" && !route.request().url().includes("check=");
    return answer;
  });
  await page.goto(`${device.url}/?forcefallback=yes`);
  await page.locator("[type=file]").setInputFiles(asFile(Buffer.from("any")));
  await button(page, "Upload").click();
  await page.locator("[data-status]").waitFor();
  expect(isInstalled).toBe(true);
});
