import { createHash, randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer, request } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import type { Browser } from "playwright-core";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { WebSocket } from "ws";
import { espalier } from "../../support/cli.ts";
import { writeFiles } from "../../support/folders.ts";
import { makeProject, startSimulator } from "../../support/simulator.ts";
import { startAdopted, startBrowser, startDev } from "./dev-server.ts";
import { makeLampProject } from "./project.ts";

const patience = { timeout: 60_000 };
let dir: string;
let board: string;
let browser: Browser;

const allow = (origins: string[]) =>
  fetch(`${board}/api/config/system`, { method: "PATCH", body: JSON.stringify({ origins }) });

async function statusOf(url: string, headers: Record<string, string>) {
  const [answer] = await once(request(url, { headers }).end(), "response");
  await text(answer);
  return answer.statusCode;
}

function handshake(url: string, headers: Record<string, string>) {
  const socket = new WebSocket(`${url.replace("http", "ws")}/ws`, { headers }).on("error", () => {});
  return new Promise((resolve) => {
    socket.on("message", () => resolve(101)).on("unexpected-response", (_, answer) => resolve(answer.statusCode));
  }).finally(() => socket.terminate());
}

// A simulator of its own is the board. It has the app as it was when it was flashed.
beforeAll(async () => {
  dir = makeLampProject();
  [{ url: board }, browser] = await Promise.all([startSimulator(dir), startBrowser()]);
  writeFiles(dir, { "web/public/theme.css": "/* newer */", ".env": `ESPALIER_DEVICE=${board}\n` });
});

describe("through the proxy", () => {
  let dev: Awaited<ReturnType<typeof startDev>>;
  beforeAll(async () => {
    dev = await startDev(dir);
  });

  test("takes the device from .env, and compiles nothing", () => {
    expect(dev.device).toBe(board);
    expect(dev.log()).toMatch(/^the settings need at most .*\n$/);
  });

  test("a page writes, listens and uploads with nothing set on the device", async () => {
    const page = await browser.newPage();
    await page.goto(dev.url.replace("127.0.0.1", "localhost"));
    await page.evaluate("listen(), device.update('lamp', { level: 4 })");
    await page.locator("output", { hasText: "4" }).waitFor(patience);
    const upload = (size: number) =>
      page.evaluate(`fetch("/lamp/sum", { method: "POST", body: new Uint8Array(${size}).fill(200) })
        .then(async (answer) => [answer.status, await answer.json()])`);
    expect(await upload(60_000)).toEqual([200, 12_000_000]);
    expect(await upload(4_000_000)).toEqual([
      413,
      expect.objectContaining({ message: expect.stringContaining("60000") }),
    ]);
    await page.close();
    expect(dev.log()).toMatch(/^the settings need at most .*\n$/);
  });

  test("the sources win over the device's older copy of the app", async () => {
    expect(await (await fetch(`${board}/theme.css`)).text()).toBe("/* the app's */");
    expect(await (await fetch(`${dev.url}/theme.css`)).text()).toBe("/* newer */");
    for (const path of ["/", "/index.html", "/rooms/2"]) {
      expect(await (await fetch(dev.url + path, { headers: { Accept: "text/html" } })).text()).toContain(
        "/@vite/client",
      );
    }
  });

  test("the command that init prints in an existing project reaches the device", async () => {
    const own = await startAdopted({ "www/index.html": "<h1>Mine</h1>" }, board);
    const navigate = async (path: string) => (await fetch(own.url + path, { headers: { Accept: "text/html" } })).text();
    expect(await navigate("/rooms/2")).toContain("<h1>Mine</h1>");
    expect(await navigate("/lamp/answer")).toBe("1");
    expect(await (await fetch(`${own.url}/api/config/lamp`)).json()).toHaveProperty("level");
    expect(await handshake(own.url, { Origin: own.url })).toBe(101);
    await own.stop();
  });

  test("Origin is rewritten for the dev server's own pages alone", async () => {
    for (const [Origin, http, socket] of [
      [dev.url, 200, 101],
      ["http://127.0.0.1:1", 403, 403],
      [dev.url.replace("http", "https"), 403, 403],
      ["null", 403, 403],
    ] as const) {
      expect(await statusOf(`${dev.url}/api/info`, { Origin }), Origin).toBe(http);
      expect(await statusOf(`${dev.url}/lamp/answer`, { Origin }), Origin).toBe(http);
      expect(await handshake(dev.url, { Origin }), Origin).toBe(socket);
    }
  });

  test("a request under a name that is not this computer's is refused", async () => {
    const headers = { Host: "other.example", Origin: "http://other.example" };
    expect(await statusOf(`${dev.url}/api/info`, headers)).toBe(403);
    expect(await handshake(dev.url, headers)).toBe(403);
  });

  test("a port that is taken is named", async () => {
    const { exitCode, stderr } = await espalier(["dev", "--port", new URL(dev.url).port], { cwd: dir });
    expect([exitCode, stderr]).toEqual([1, expect.stringMatching(/port \d+ is in use\n {2}fix: /)]);
  });
});

describe("with --direct", () => {
  let dev: Awaited<ReturnType<typeof startDev>>;
  beforeAll(async () => {
    dev = await startDev(dir, ["--direct"]);
  });

  test("says which origin to allow, and then works over CORS, with preflights and ETags", async () => {
    const page = await browser.newPage();
    await page.goto(dev.url);
    await page
      .locator("vite-error-overlay")
      .getByText(`add ${dev.url} to its setting system/origins`)
      .waitFor(patience);
    expect(await page.evaluate("device.info().catch((error) => error.code)")).toBe("unreachable");

    const reloaded = page.waitForEvent("load", patience);
    await allow([dev.url]);
    await reloaded;
    const asked: string[] = [];
    page.on("request", (sent) => sent.url().includes("/api/") && asked.push(new URL(sent.url()).origin));
    page.on("websocket", (socket) => socket.url().endsWith("/ws") && asked.push(socket.url()));
    const outcome = await page.evaluate(`(async () => {
      const { etag } = await device.config("lamp");
      await device.update("lamp", { level: 8 }, { etag });
      return device.update("lamp", { level: 9 }, { etag }).catch((error) => error.status);
    })()`);
    expect(outcome).toBe(412);
    await page.evaluate(`new Promise((done) => {
      const request = Object.assign(new XMLHttpRequest(), { onload: done });
      request.open("GET", "/api/info");
      request.send();
    }).then(listen)`);
    await page.locator("output", { hasText: "8" }).waitFor(patience);
    expect(asked).toEqual([board, board, board, board, `${board.replace("http", "ws")}/ws`]);
    expect(await page.locator("vite-error-overlay").count()).toBe(0);
  });

  test("the private-network preflight is granted to an allowed origin, and to no other", async () => {
    await allow([dev.url]);
    const preflight = (Origin: string) =>
      fetch(`${board}/api/config/lamp`, {
        method: "OPTIONS",
        headers: { Origin, "Access-Control-Request-Method": "PATCH", "Access-Control-Request-Private-Network": "true" },
      });
    expect(Object.fromEntries((await preflight(dev.url)).headers)).toMatchObject({
      "access-control-allow-origin": dev.url,
      "access-control-allow-private-network": "true",
      "access-control-allow-methods": expect.stringContaining("PATCH"),
      vary: expect.stringContaining("Origin"),
    });
    const refused = await preflight("http://127.0.0.1:1");
    expect([refused.status, refused.headers.get("access-control-allow-private-network")]).toEqual([403, null]);
  });
});

test("a device that is away is reported in the terminal, the overlay and the API, until it is back", async () => {
  const device = createServer(async (incoming, answer) => {
    const hash = createHash("sha256");
    for await (const chunk of incoming) hash.update(chunk);
    answer.end(hash.digest("hex"));
  });
  onTestFinished(() => void device.close());
  await once(device.listen(0, "127.0.0.1"), "listening");
  const { port } = device.address() as AddressInfo;
  await once(device.close(), "close");

  const dev = await startDev(dir, ["--device", `127.0.0.1:${port}`]);
  const message = `the device at http://127.0.0.1:${port} cannot be reached: it refuses the connection`;
  const page = await browser.newPage();
  await page.goto(`${dev.url}/rooms/2`);
  await page.locator("vite-error-overlay").getByText(message).waitFor(patience);
  expect(await page.evaluate("device.info().catch((error) => error.message)")).toContain(message);
  expect(await handshake(dev.url, {})).toBe(502);
  expect(dev.log().split(message)).toHaveLength(2);

  device.listen(port, "127.0.0.1");
  await page.locator("vite-error-overlay").waitFor({ state: "detached", ...patience });
  const body = randomBytes(8_000_000);
  const answer = await fetch(`${dev.url}/update`, { method: "PUT", body });
  expect(await answer.text()).toBe(createHash("sha256").update(body).digest("hex"));
});

test.for([
  [{}, "the project has no web app"],
  [{ "web/package.json": '{"scripts":{"build":"webpack"}}' }, "Vite cannot serve"],
  [{ "web/vite.config.js": "throw new Error('no luck')" }, "no luck"],
] as const)("an app that Vite cannot serve is refused with the cause: %j", async ([files, cause]) => {
  const { exitCode, stderr } = await espalier(["dev", "--device", board], { cwd: makeProject(files) });
  expect([exitCode, stderr]).toEqual([1, expect.stringContaining(cause)]);
});
