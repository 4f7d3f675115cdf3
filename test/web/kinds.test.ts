import type { Locator, Page } from "playwright-core";
import { beforeAll, beforeEach, expect, test } from "vitest";
import { type Garden, startGarden } from "./garden.ts";
import { button, eventually, field, openTab, reading, violationsIn } from "./tabs.ts";

let garden: Garden;
let page: Page;

beforeAll(async () => {
  garden = await startGarden();
});
beforeEach(async () => {
  await garden.client.reset("timer");
  page = await openTab(`${garden.url}/timer`, { timezoneId: "Europe/Berlin", viewport: { width: 320, height: 640 } });
  await button(page, "Settings").click();
});

const stored = async () => (await garden.client.config("timer")).value;
const optionsOf = async (list: Locator) =>
  (await list.locator("option").allTextContents()).join().replaceAll("\u00a0", " ");
const chip = (group: string, name: string) => page.getByRole("group", { name: group }).getByRole("button", { name });

async function save() {
  await button(page, "Save").click();
  await eventually(() => button(page, "Discard").isDisabled()).toBe(true);
}

test("times and chips are saved in their JSON form, and read in local terms", async () => {
  await field(page, "Start").fill("18:05");
  await field(page, "End").fill("19:00");
  await field(page, "Pause until").fill("2027-07-01T08:30");
  for (const day of ["Sat", "Wed", "Tue"]) await chip("Days", day).click();
  await chip("Alerts", "Pump runs dry").press("Space");
  await save();
  expect(await stored()).toMatchObject({
    start: "18:05",
    end: "19:00",
    pause: Date.UTC(2027, 6, 1, 6, 30),
    days: ["mon", "tue", "wed", "sat"],
    alerts: ["dry"],
  });
  await eventually(() => reading(page, "Until")).toBe("1 Jul 2027, 08:30");
  expect([await reading(page, "Next"), await reading(page, "Due")]).toEqual(["18:05", "Mon–Wed, Sat"]);
  expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(320);
  expect(await violationsIn(page)).toEqual([]);

  await garden.client.update("timer", {
    pause: Date.UTC(2027, 0, 1),
    days: ["sun", "sat", "fri", "thu", "wed", "tue", "mon"],
  });
  await eventually(() => field(page, "Pause until").inputValue()).toBe("2027-01-01T01:00");
  await eventually(() => reading(page, "Due")).toBe("Every day");
  await button(page, "Clear End").click();
  await button(page, "Clear Pause until").click();
  await save();
  expect(await stored()).not.toHaveProperty("end");
  expect(await stored()).toMatchObject({ pause: null });
  await page.getByText("Until", { exact: true }).waitFor({ state: "detached" });
});

test("an emptied time and too many flags are refused beside their controls", async () => {
  await field(page, "Start").fill("");
  await button(page, "Save").click();
  await field(page, "Start").and(page.locator("[aria-invalid=true]")).waitFor();
  await button(page, "Discard").click();
  expect(await field(page, "Start").inputValue()).toBe("06:00");
  for (const alert of ["Leak", "Frost", "Pump runs dry"]) await chip("Alerts", alert).click();
  await button(page, "Save").click();
  await page.getByRole("group", { name: "Alerts" }).and(page.locator("[aria-invalid=true]")).waitFor();
  expect(await stored()).toMatchObject({ start: "06:00", alerts: [] });
});

test("a field shows while its showIf holds, and keeps its value while it is hidden", async () => {
  const shown = async () => {
    const names = ["Frost below", "Pin", "Limited", "Limit"];
    const counts = await Promise.all(names.map((name) => field(page, name).count()));
    return names.filter((_, index) => counts[index]);
  };
  expect(await shown()).toEqual([]);
  await chip("Alerts", "Frost").click();
  await field(page, "Sensor").selectOption("Gauge");
  await eventually(shown).toEqual(["Frost below", "Pin", "Limited", "Limit"]);
  await field(page, "Limit").fill("");
  await field(page, "Sensor").selectOption("Switch");
  await eventually(shown).toEqual(["Frost below", "Pin", "Limit"]);
  await field(page, "Limit").pressSequentially("12");
  await save();
  await eventually(shown).toEqual(["Frost below", "Pin"]);
  expect(await stored()).toMatchObject({ rain: { kind: "switch", limited: true, limit: 12 } });
});

test("the list of pins has the free ones, counting items, hidden fields and what is not yet saved", async () => {
  await garden.client.update("timer", { lamps: [{ name: "Porch", pin: 33 }] });
  await eventually(() => optionsOf(field(page, "Pump"))).toBe("GPIO 25,Terminal A,GPIO 32");
  await field(page, "Sensor").selectOption("Switch");
  await field(page, "Pump").selectOption("32");
  await field(page, "Pin").selectOption("25");
  await field(page, "Pump").selectOption("27");
  await save();
  expect(await stored()).toMatchObject({ pump: 27, rain: { pin: 25 } });

  await button(page, "Add to Lamps").click();
  const pin = page.getByRole("dialog").getByLabel("Pin");
  expect(await optionsOf(pin)).toBe("Choose…,GPIO 26,GPIO 32");
  await pin.selectOption("26");
  await button(page, "Add").click();
  await eventually(() => optionsOf(field(page, "Pump"))).toBe("GPIO 27,GPIO 32");
});

test("a command's dialog has the same controls, and any pin", async () => {
  await button(page, "Trial").click();
  const dialog = page.getByRole("dialog");
  expect(await field(page, "At").count()).toBe(0);
  await dialog.getByLabel("Pin").selectOption("25");
  await field(page, "Later").check();
  await field(page, "At").fill("07:45");
  await dialog.getByRole("button", { name: "Sun" }).click();
  expect(await violationsIn(page)).toEqual([]);
  await dialog.getByRole("button", { name: "Trial" }).click();
  await eventually(() => dialog.locator("dd").allTextContents()).toEqual(["GPIO\u00a025", "07:45", "Sun"]);
});
