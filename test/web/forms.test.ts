import type { Page } from "playwright-core";
import { beforeAll, beforeEach, describe, expect, test } from "vitest";
import { type Garden, startGarden } from "./garden.ts";
import { button, eventually, field, heading, link, newTab, openTab, reading, visit } from "./tabs.ts";

let garden: Garden;
let page: Page;

beforeAll(async () => {
  garden = await startGarden();
});
beforeEach(async () => {
  await garden.client.reset("garden");
  page = await openTab(`${garden.url}/garden`);
});

const stored = async () => (await garden.client.config("garden")).value;

/** Saves, waits for the form to be clean, and returns what was sent. */
async function save(tab = page, name = "Save") {
  const [request] = await Promise.all([tab.waitForRequest("**/api/config/*"), button(tab, name).click()]);
  await eventually(() => button(tab, "Discard").isDisabled()).toBe(true);
  return { method: request.method(), body: request.postDataJSON() };
}

/** What a screen reader says about a field that is marked as wrong. */
async function errorOf(label: string) {
  const control = field(page, label).and(page.locator("[aria-invalid=true]"));
  return control.evaluate((element) => element.ariaDescribedByElements?.at(-1)?.textContent);
}

describe("a settings form", () => {
  test("sends each kind of value in its JSON type, and only what changed", async () => {
    await field(page, "Label").fill("<b>é</b>");
    await field(page, "Pressure, slider").press("ArrowRight");
    await field(page, "Offset").selectText();
    await field(page, "Offset").pressSequentially("-1.05");
    await field(page, "Mode").selectOption("Full");
    await field(page, "Lamp, picker").fill("#00ff00");
    await field(page, "Start").fill("07:15");
    await field(page, "Season starts").fill("2027-03-01");
    await field(page, "Frost guard").selectOption("Off");
    await field(page, "Notes").fill("one\ntwo");
    await field(page, "Enabled").uncheck();
    await button(page, "Add to Hours").click();
    await field(page, "Hours 2").fill("18");
    await field(page, "Pulse").fill("25");
    await field(page, "Pulse").fill("20");
    const body = {
      label: "<b>é</b>",
      pressure: 2.1,
      offset: -1.05,
      mode: "full",
      lamp: "#00ff00",
      start: "07:15",
      season: "2027-03-01",
      frost: false,
      notes: "one\ntwo",
      bed1: { enabled: false },
      hours: [6, 18],
    };
    expect(await save()).toEqual({ method: "PATCH", body });
    expect(await stored()).toMatchObject(body);
  });

  test("shows labels, units and help, and leaves out what is hidden", async () => {
    expect(await field(page, "Mode").locator("option").allTextContents()).toEqual(["Off", "Save water", "Full"]);
    const described = await field(page, "Pressure").evaluate((box) =>
      box.ariaDescribedByElements?.map((element) => element.textContent?.trim()),
    );
    expect(described).toEqual(["bar", "At the pump."]);
    expect(await page.locator("main").textContent()).not.toMatch(/Calibration|Raw|Debug/);
  });

  test("stores null in an emptied nullable field, and keeps secrets and hidden values", async () => {
    await garden.client.update("garden", { token: "kept", calibration: 7 });
    await eventually(() => field(page, "Token").getAttribute("placeholder")).toMatch(/^Set/);
    await field(page, "Limit").fill("");
    await save();
    expect(await stored()).toMatchObject({ limit: null, token: { set: true }, calibration: 7 });
  });

  test("sets and removes optional values and objects", async () => {
    await field(page, "Server").fill("pump.local");
    await page.getByRole("switch", { name: "Proxy" }).check();
    await field(page, "Host").fill("gate");
    await save();
    expect(await stored()).toMatchObject({ server: "pump.local", proxy: { host: "gate", port: 8080 } });
    await field(page, "Server").fill("");
    await page.getByRole("switch", { name: "Proxy" }).uncheck();
    expect((await save()).body).toEqual({ server: null, proxy: null });
  });

  test("replaces a secret, leaves it alone when typing is undone, and clears it on request", async () => {
    await field(page, "Token").fill("********");
    expect((await save()).body).toEqual({ token: "********" });
    expect(await field(page, "Token").inputValue()).toBe("");
    await field(page, "Token").fill("x");
    await button(page, "Show Token").click();
    expect(await field(page, "Token").getAttribute("type")).toBe("text");
    await field(page, "Token").fill("");
    expect(await button(page, "Save").isDisabled()).toBe(true);
    await button(page, "Clear Token").click();
    await save();
    expect((await stored()).token).toEqual({ set: false });
  });

  test("keeps an item's secret and hidden members when another item is removed", async () => {
    await garden.client.update("garden", { networks: [{ ssid: "shed" }, { ssid: "home", password: "p", rank: 3 }] });
    await button(page, "Remove Network 1").click();
    await button(page, "Add to Networks").click();
    await field(page, "Network 2: Name").fill("new");
    expect(await button(page, "Add to Networks").isDisabled()).toBe(true);
    await save();
    expect((await stored()).networks).toEqual([
      { ssid: "home", password: { set: true }, rank: 3 },
      { ssid: "new", password: { set: false }, rank: 0 },
    ]);
  });

  test.each([
    ["Pressure", "9", /less than or equal to 4/],
    ["Pressure", "", /fill/],
    ["Pulse", "7", /in steps of 5/],
    ["Gateway", "1.2.3", /IPv4/],
    ["Label", "far too long a label", /at most 12 characters/],
    ["Stop at", "10", /^Must not be below the lower limit$/],
    ["Hours 1", "6.5", /whole number/],
  ])("puts the error for %s = %j beside the field, and keeps what was typed", async (label, text, message) => {
    const before = await stored();
    await field(page, label).fill(text);
    await button(page, "Save").click();
    expect(await errorOf(label)).toMatch(message);
    expect(await field(page, label).and(page.locator(":focus")).inputValue()).toBe(text);
    expect(await stored()).toEqual(before);
  });

  test("does not take half a number for an empty field", async () => {
    await field(page, "Limit").selectText();
    await field(page, "Limit").pressSequentially("1e");
    await button(page, "Save").click();
    expect(await errorOf("Limit")).toMatch(/number/);
    await button(page, "Discard").click();
    expect(await field(page, "Limit").inputValue()).toBe("100");
  });

  test("says when a restart is needed, and offers it", async () => {
    await field(page, "Baud").selectOption({ index: 1 });
    expect((await save()).body).toEqual({ baud: 115200 });
    await page.getByText("Saved. It takes effect after a restart.").waitFor();
    await button(page, "Restart").click();
    await page.getByRole("dialog").getByRole("button", { name: "Restart" }).click();
    await eventually(async () => (await garden.client.info()).restartNeeded).toBe(false);
    await page.locator("[data-status=online] .banners:empty").waitFor({ state: "attached" });
  });

  test("keeps what is typed while a save is under way", async () => {
    await page.route("**/api/config/*", async (route) => {
      await field(page, "Label").fill("Back yard");
      await field(page, "Pulse").fill("45");
      await route.continue();
    });
    await field(page, "Label").fill("First");
    await button(page, "Save").click();
    await page.getByText("Saved").waitFor();
    await page.unrouteAll();
    expect((await save()).body).toEqual({ label: "Back yard", pulse: 45 });
  });
});

describe("with two tabs", () => {
  test("a push changes the other fields, and leaves the one being typed alone", async () => {
    const other = await openTab(`${garden.url}/garden`);
    await field(page, "Offset").selectText();
    await page.keyboard.type("1.0");
    await field(other, "Label").fill("Theirs");
    await save(other);
    await eventually(() => field(page, "Label").inputValue()).toBe("Theirs");
    await page.keyboard.type("5");
    expect((await save()).body).toEqual({ offset: 1.05 });
    await eventually(() => field(other, "Offset").inputValue()).toBe("1.05");
  });

  test("an edit of the same field is pointed out, to be taken or overruled", async () => {
    const other = await openTab(`${garden.url}/garden`);
    await field(page, "Label").fill("Mine");
    await field(page, "Pulse").fill("30");
    await field(other, "Label").fill("Theirs");
    await field(other, "Pulse").fill("40");
    await save(other);
    const notice = page.getByRole("alert").filter({ hasText: "Someone else changed this to 40 s." });
    await notice.getByRole("button").click();
    expect(await field(page, "Pulse").inputValue()).toBe("40");
    expect((await save(page, "Save anyway")).body).toEqual({ label: "Mine" });
  });

  test("a save that another has overtaken is refused, and the edit stays", async () => {
    await page.route("**/api/config/*", async (route) => {
      await garden.client.update("garden", { label: "Theirs" });
      await route.continue();
    });
    await field(page, "Label").fill("Mine");
    await button(page, "Save").click();
    await page.getByText("Someone else has just saved").waitFor();
    expect([await field(page, "Label").inputValue(), (await stored()).label]).toEqual(["Mine", "Theirs"]);
  });

  test("a command in one shows in the other", async () => {
    const other = await visit(await newTab(), garden.url);
    await button(page, "Drain").click();
    await page.getByRole("dialog").getByRole("button", { name: "Drain" }).click();
    await eventually(() => reading(other, "Tank")).toBe("0\u00a0%");
  });
});

describe("unsaved changes", () => {
  test("hold up a link and the Back button until the user agrees", async () => {
    await link(page, "Dashboard").click();
    await link(page, "Garden").click();
    await field(page, "Label").fill("Unsaved");
    for (const leave of [() => link(page, "System").click(), () => page.goBack()]) {
      await leave();
      await button(page, "Stay").click();
      expect([page.url(), await field(page, "Label").inputValue()]).toEqual([`${garden.url}/garden`, "Unsaved"]);
    }
    await page.goBack();
    await button(page, "Leave").click();
    await eventually(() => heading(page)).toBe("Dashboard");
  });

  test("make the browser ask before the tab closes", async () => {
    await field(page, "Label").pressSequentially("x");
    const [dialog] = await Promise.all([page.waitForEvent("dialog"), page.close({ runBeforeUnload: true })]);
    expect(dialog.type()).toBe("beforeunload");
    await dialog.accept();
  });
});

describe("a command", () => {
  test("asks for its arguments, shows the device's objection beside them, and works by keyboard", async () => {
    await button(page, "Water").press("Enter");
    await page.getByRole("dialog").waitFor();
    await page.keyboard.type("13\n");
    expect(await errorOf("Minutes")).toBe("Is unlucky");
    await page.keyboard.press("Backspace");
    const [request] = await Promise.all([page.waitForRequest("**/water"), page.keyboard.press("Enter")]);
    expect(request.postDataJSON()).toEqual({ minutes: 1, gently: false });
    await page.getByText("Water: done").waitFor();
    expect(await page.locator(":focus").textContent()).toBe("Water…");
    await eventually(() => reading(page, "Pump")).toBe("On");
  });

  test("without arguments runs at once, and shows a refusal", async () => {
    await garden.client.call("garden", "water", { minutes: 1 });
    await button(page, "Stop").click();
    await page.getByText("Stop: done").waitFor();
    await button(page, "Stop").click();
    await page.getByRole("alert").getByText("The pump is not running").waitFor();
  });

  test("shows its result, and is not called when its confirmation is cancelled", async () => {
    await button(page, "Measure").click();
    expect(await page.getByRole("dialog").locator("dl").textContent()).toBe("Level73\u00a0%");
    await button(page, "Close").click();
    await button(page, "Drain").click();
    await page.getByRole("dialog").press("Escape");
    await page.getByRole("dialog").waitFor({ state: "detached" });
    expect((await garden.client.values("garden")).tank).toBe(73);
  });

  test("that fails after its dialog was closed still says so", async () => {
    await page.route("**/water", async (route) => {
      await button(page, "Cancel").click();
      await route.continue();
    });
    await button(page, "Water").click();
    await field(page, "Minutes").fill("13");
    await field(page, "Minutes").press("Enter");
    await page.getByRole("alert").getByText("is unlucky").waitFor();
  });

  test("in a group carries the group's title", async () => {
    const [request] = await Promise.all([page.waitForRequest("**/flush"), button(page, "Tomatoes: Flush").click()]);
    expect(request.url()).toBe(`${garden.url}/api/garden/bed1/flush`);
  });
});
