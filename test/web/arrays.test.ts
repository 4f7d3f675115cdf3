import type { Page } from "playwright-core";
import { beforeAll, beforeEach, expect, test } from "vitest";
import { type Garden, startGarden } from "./garden.ts";
import { announced, card, dragOnto, focusedName, labelsIn } from "./lists.ts";
import { button, eventually, field, openTab, violationsIn } from "./tabs.ts";

let garden: Garden;
let page: Page;

const anna = { host: "nas", user: "anna", password: "of anna" };
const bob = { host: "nas", user: "bob", password: "of bob" };
const carl = { host: "pi", user: "carl", password: "of carl" };

beforeAll(async () => {
  garden = await startGarden();
});
beforeEach(async () => {
  await garden.client.reset("garden");
  await garden.client.update("garden", { hours: [6, 12, 18], servers: [anna, bob, carl] });
  page = await openTab(`${garden.url}/garden`, { viewport: { width: 360, height: 640 }, hasTouch: true });
});

const stored = async () => (await garden.client.config("garden")).value;
const servers = () => page.getByRole("group", { name: "Servers" });

async function save(name = "Save") {
  await button(page, name).click();
  await eventually(() => button(page, "Discard").isDisabled()).toBe(true);
}

/** The device tells no secret, but it does tell whether a write would change one. */
async function expectServers(expected: object[]) {
  const body = { servers: expected };
  expect(await garden.client.request("PATCH", "config/garden?check=yes", { body })).toMatchObject({ changed: [] });
}

test("elements move by keyboard, by taps and by a drag; the focus stays, and each move is announced", async () => {
  await button(page, "Move Hours 1").press("End");
  expect([await focusedName(page), await announced(page)]).toEqual([
    "Move Hours 3",
    "Hours 1 is now at position 3 of 3.",
  ]);
  await page.keyboard.press("ArrowDown");
  await save();
  expect((await stored()).hours).toEqual([12, 18, 6]);

  await button(page, "Move Hours 3").tap();
  expect(await button(page, "Move down").isDisabled()).toBe(true);
  expect(await violationsIn(page)).toEqual([]);
  await button(page, "Move up").tap();
  await dragOnto(button(page, "Move Hours 1"), button(page, "Move Hours 2"), "touch");
  await save();
  expect((await stored()).hours).toEqual([6, 12, 18]);
});

test("a long element is one line until it is opened, and opens for an error in it", async () => {
  expect(await servers().getByRole("heading").allInnerTexts()).toEqual([
    expect.stringMatching(/^nas\s+anna\s*$/),
    expect.stringMatching(/^nas\s+bob\s*$/),
    expect.stringMatching(/^pi\s+carl\s*$/),
  ]);
  expect(await servers().locator("input").count()).toBe(0);
  await card(page, "pi").click();
  await field(page, "User").fill("far too long a name");
  await card(page, "pi").click();
  await button(page, "Save").click();
  await eventually(() => page.locator(":focus[aria-invalid=true]").inputValue()).toBe("far too long a name");
  await page.getByRole("group", { name: "pi" }).getByText("at most 8 characters").waitFor();
  expect(await violationsIn(page)).toEqual([]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
});

test("secrets stay with their elements through a drag, a removal and new names, and none is asked for", async () => {
  await dragOnto(button(page, "Move pi"), button(page, "Move nas").first(), "mouse");
  await eventually(() => labelsIn(servers())).toEqual(["pi", "nas", "nas"]);
  await card(page, "nas").first().click();
  await button(page, "Remove nas").click();
  await card(page, "nas").click();
  await field(page, "User").fill("anna");
  await button(page, "Add to Servers").click();
  await field(page, "Host").and(page.locator(":focus")).fill("nas");
  await field(page, "User").last().fill("bob");
  await save();
  await expectServers([carl, { ...bob, user: "anna" }, { ...bob, password: "" }]);
});

test("after another tab has reordered them, saving anyway goes by names, and asks where they do not tell", async () => {
  await card(page, "pi").click();
  await field(page, "User").fill("dora");
  await field(page, "Host").fill("tv");
  await garden.client.update("garden", { servers: [carl, bob, anna] });
  await button(page, "Save anyway").click();
  await page.getByRole("group", { name: "tv" }).getByText("Please type its password or key again.").waitFor();
  await field(page, "Password").fill("of dora");
  await save("Save anyway");
  await expectServers([anna, bob, { host: "tv", user: "dora", password: "of dora" }]);
});
