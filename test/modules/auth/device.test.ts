import { createHash, pbkdf2Sync } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { libraryRoot } from "../../../scripts/system/package-root.ts";
import { createClient } from "../../../web/client/index.ts";
import { entriesInFolder } from "../../lib/storage/format.ts";
import { startDev } from "../../scripts/dev/dev-server.ts";
import { copyStarter, startSimulator } from "../../support/simulator.ts";
import { button, eventually, field, heading, link, newTab, openTab, violationsIn } from "../../web/tabs.ts";

// These tests follow one device, with every built-in module on.
let project: string;
let url: string;
let dataDir: string;
const owner = { username: "root", password: "pässword 😀" };
const kid = { username: "kid", password: "battery staple" };
const logIn = async (who = owner) =>
  createClient({ url, token: (await createClient({ url }).call("auth", "login", who)).token });

beforeAll(async () => {
  project = copyStarter({ "src/routes.cpp": readFileSync(join(import.meta.dirname, "routes.cpp")) });
  const modules = [...readdirSync(join(libraryRoot, "modules")), "thermostat", "heating"];
  ({ url, dataDir } = await startSimulator(project, ["--modules", modules.join()]));
});

/** A path that a route's pattern matches. */
function pathFor(pattern: string) {
  if (!pattern.startsWith("^")) return pattern.replace(/[[\]]/g, "").replace(/[:*]\w*/g, "x");
  return ["/generate_204", "/connecttest.txt"].find((path) => RegExp(pattern).test(path)) ?? pattern;
}

async function logInAt(page: Awaited<ReturnType<typeof newTab>>, { username, password }: typeof owner) {
  await field(page, "User name").fill(username);
  await field(page, "Password").fill(password);
  await button(page, "Log in").last().click();
}

test("the app says that the device is open, and makes its first administrator; another tab is locked at once", async () => {
  const [page, other] = [await openTab(url), await openTab(url)];
  await page.getByRole("link", { name: "Set a password" }).click();
  await field(page, "User name").fill(owner.username);
  await field(page, "Password").fill(owner.password);
  await field(page, "Password again").fill("a typo");
  await button(page, "Protect this device").click();
  await page.getByText("The two passwords differ.").waitFor();
  expect(await violationsIn(page)).toEqual([]);
  await field(page, "Password again").fill(owner.password);
  await button(page, "Protect this device").click();
  await button(page, "Remove root").waitFor();
  expect([await page.getByText("Anyone on this network").count(), await violationsIn(page)]).toEqual([0, []]);
  await eventually(() => heading(other)).toBe("Log in");
  expect(await violationsIn(other)).toEqual([]);
});

test("the flash has the password as PBKDF2 and a token as SHA-256, and neither in the clear", async () => {
  const { token = "" } = await logIn();
  const stored = entriesInFolder(dataDir).join("\n");
  const [{ salt, rounds, hash }] = JSON.parse(/^auth\/accounts (.*)/m.exec(stored)?.[1] ?? "");
  expect([rounds, hash]).toEqual([10_000, pbkdf2Sync(owner.password, salt, rounds, 16, "sha256").toString("hex")]);
  expect(stored).toContain(createHash("sha256").update(token).digest("hex").slice(0, 32));
  for (const secret of [token, owner.password]) expect(stored).not.toContain(secret);
});

test("every registered route and every path of the API refuses a stranger, and a viewer's writes", async () => {
  const admin = await logIn();
  const { token: viewer } = await admin.call("auth", "addToken", { name: "walker", role: "viewer" });
  const ask = (method: string, path: string, token?: string) =>
    fetch(url + path, {
      method,
      redirect: "manual",
      headers: token ? { Authorization: `Bearer ${token}` } : {},
      // Anyone may ask the console for its help. It checks each line by itself.
      body: path === "/api/console/run" ? "set thermostat/target 20" : undefined,
    });
  const registered: [string, string][] = await (await ask("GET", "/routes", admin.token)).json();
  const { paths } = await (await ask("GET", "/api/openapi.json", admin.token)).json();
  const routes = [
    ...registered.flatMap(([methods, pattern]) => methods.split(", ").map((method) => `${method} ${pathFor(pattern)}`)),
    ...Object.entries<object>(paths).flatMap(([path, operations]) =>
      Object.keys(operations).map((method) => `${method.toUpperCase()} ${path}`),
    ),
    ...["GET /ws", "POST /api", "POST /api/heating", "GET /api/config.json", "GET /api/openapi.json"],
  ];
  const open = { stranger: [] as string[], viewer: [] as string[] };
  for (const route of routes) {
    const [method = "", path = ""] = route.split(" ");
    if ((await ask(method, path)).status !== 401) open.stranger.push(route);
    if (method !== "GET" && (await ask(method, path, viewer)).status !== 403) open.viewer.push(route);
  }
  const calls = (...commands: string[]) =>
    commands.flatMap((command) => [`POST /api/${command}`, `PUT /api/${command}`]).sort();
  expect(routes.length).toBeGreaterThan(150);
  expect(open.stranger.sort()).toEqual([
    "GET /connecttest.txt",
    "GET /description.xml",
    "GET /generate_204",
    ...calls("auth/setup", "auth/login"),
  ]);
  // A Shelly's clients read with POST too.
  expect(open.viewer.sort()).toEqual(
    [...calls("auth/setup", "auth/login", "auth/logout", "auth/changePassword", "pages/loaded"), "POST /rpc/x"].sort(),
  );
});

test("an administrator adds a viewer, who sees values and no way to change them, and logs out", async () => {
  const page = await newTab();
  await page.goto(`${url}/auth`);
  await logInAt(page, { ...owner, password: "wrong" });
  await page.getByText("the name or the password is wrong").waitFor();
  await logInAt(page, owner);
  await button(page, "Add user").click();
  const dialog = page.getByRole("dialog");
  await dialog.getByLabel("User name").fill(kid.username);
  await dialog.locator("[type=password]").fill(kid.password);
  await dialog.getByRole("button", { name: "Add user" }).click();
  await button(page, "Remove kid").waitFor();
  await button(page, "Log out").click();

  await logInAt(page, kid);
  await link(page, "Heating").click();
  await page.getByText("Highest flow").first().waitFor();
  expect([await page.locator("main input, main button").count(), await violationsIn(page)]).toEqual([0, []]);
  for (const path of ["/files", "/update"]) {
    await page.goto(url + path);
    await page.getByText("This page is for administrators.").waitFor();
  }
  await button(page, "Log out").click();
  await eventually(() => heading(page)).toBe("Log in");
});

test("a login that ends keeps a form's edits; the next login reaches every tab, and others see no outage", async () => {
  const page = await newTab();
  await page.goto(`${url}/system`);
  const twin = await page.context().newPage();
  await twin.goto(url);
  await logInAt(page, owner);
  await eventually(() => heading(twin)).toBe("Dashboard");
  await field(page, "Device name").fill("Not saved yet");

  const bystander = await newTab();
  await bystander.goto(url);
  await logInAt(bystander, owner);
  await button(bystander, "Log out").waitFor();
  await bystander.evaluate(`window.seen = new Set();
    new MutationObserver(() => seen.add(document.querySelector(".app").dataset.status))
      .observe(document.body, { subtree: true, attributes: true });`);
  const reconnections: string[] = [];
  bystander.on("websocket", (socket) => reconnections.push(socket.url()));
  await button(twin, "Log out").click();
  await eventually(() => heading(page)).toBe("Log in");

  await logInAt(page, owner);
  expect(await field(page, "Device name").inputValue()).toBe("Not saved yet");
  await link(page, "Heating").click();
  await button(page, "Leave").click();
  await link(page, "System").click();
  expect(await field(page, "Device name").inputValue()).toBe("");
  expect([reconnections, await bystander.evaluate("seen.has('offline')")]).toEqual([[], false]);
});

test("a login that ends keeps the file editor's text", async () => {
  const admin = await logIn();
  await admin.request("PUT", "files/draft.json", { body: [] });
  const page = await newTab();
  await page.goto(`${url}/files`);
  const twin = await page.context().newPage();
  await twin.goto(url);
  await logInAt(page, owner);
  await button(page, "Edit draft.json").click();
  await page.getByRole("textbox").fill("[1]");
  await button(twin, "Log out").click();
  await eventually(() => heading(page)).toBe("Log in");
  await logInAt(page, owner);
  await button(page, "Save").click();
  await eventually(() => readFileSync(join(dataDir, "fs/draft.json"), "utf8")).toBe("[1]");
});

test("a viewer can close the firmware's pop-up for themselves, but neither answer it nor choose an item", async () => {
  const admin = await logIn();
  await admin.request("POST", "ask");
  const page = await newTab();
  await page.goto(url);
  await logInAt(page, kid);
  expect(await button(page, "OK").isDisabled()).toBe(true);
  const asked: string[] = [];
  page.on("request", (request) => asked.push(request.url()));
  await button(page, "Cancel").click();
  expect(await button(page, "Water").isDisabled()).toBe(true);
  expect(asked.filter((path) => path.endsWith("/cancel"))).toEqual([]);
  await admin.request("POST", "pages/cancel", { body: { name: "ask" } });
});

test("with public state a guest has the dashboard, and a way to log in", async () => {
  await (await logIn()).update("auth", { publicState: true });
  const page = await openTab(`${url}/pages`);
  await page.getByText("Log in to see this page.").waitFor();
  await link(page, "Thermostat").click();
  await page.getByText("Temperature").first().waitFor();
  expect(await page.getByText("Target").count()).toBe(0);
  await link(page, "Log in").click();
  await logInAt(page, owner);
  await button(page, "Remove root").waitFor();
});

test("the dev server passes on a login, an upload and a protected theme", async () => {
  await (await logIn()).update("auth", { publicState: false, protectedPaths: ["/theme.css"] });
  const dev = await startDev(project, ["--device", url]);
  const page = await newTab();
  await page.goto(`${dev.url}/files`);
  await logInAt(page, owner);
  page.on("dialog", (dialog) => dialog.accept("public"));
  await button(page, "New folder").click();
  await page.getByRole("link", { name: "public/" }).click();
  await page.getByRole("heading", { name: "/public/" }).waitFor();
  const buffer = Buffer.from(":root { --background: rgb(1, 2, 3) }");
  await page.locator("[type=file]").setInputFiles({ name: "theme.css", mimeType: "text/css", buffer });
  await button(page, "Edit theme.css").waitFor();
  await page.reload();
  await eventually(() => page.evaluate(() => getComputedStyle(document.body).backgroundColor)).toBe("rgb(1, 2, 3)");
  expect((await fetch(`${url}/theme.css`)).status).toBe(401);
});

test("an app on another origin logs in, and its own server is never sent the token", async () => {
  const app = copyStarter({ "web/main.tsx": `import { start } from "espalier/app"; start({ url: "${url}" });` });
  const { url: origin } = await startDev(app, ["--device", url]);
  await (await logIn()).update("system", { origins: [origin] });
  const page = await newTab();
  await page.goto(`${origin}/files`);
  await logInAt(page, owner);
  await page.getByRole("link", { name: "public/" }).waitFor();
  await page.reload();
  await page.getByRole("link", { name: "public/" }).waitFor();
  expect(await page.context().cookies()).toEqual([]);
});
