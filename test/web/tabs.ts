import axe from "axe-core";
import type { Browser, BrowserContextOptions, Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { launchChromium } from "./browser.js";

const PATIENCE = 30_000;

let browser: Browser;
const uncaught: Error[] = [];

beforeAll(async () => {
  browser = await launchChromium();
});
afterEach(async () => {
  await Promise.all(browser.contexts().map((context) => context.close()));
  expect(uncaught.splice(0)).toEqual([]);
});
afterAll(() => browser.close());

/** A blank tab, which is closed after the test. An uncaught error in it fails the test. */
export async function newTab(options: BrowserContextOptions = {}) {
  const page = await (await browser.newContext({ locale: "en-GB", ...options })).newPage();
  page.setDefaultTimeout(PATIENCE);
  page.on("pageerror", (error) => uncaught.push(error));
  return page;
}

export async function visit(page: Page, url: string) {
  await page.goto(url);
  await page.locator("[data-status=online]").waitFor();
  return page;
}

export const openTab = async (url: string, options?: BrowserContextOptions) => visit(await newTab(options), url);

export const eventually = <T>(read: () => T) => expect.poll(read, { timeout: PATIENCE, interval: 25 });
export const field = (page: Page, label: string) => page.getByLabel(label, { exact: true });
export const button = (page: Page, name: string) => page.getByRole("button", { name, exact: true });
export const link = (page: Page, name: string) => page.getByRole("navigation").getByRole("link", { name, exact: true });
export const heading = (page: Page) => page.locator("h1").textContent();
export const reading = (page: Page, title: string) =>
  page.locator("dl", { hasText: title }).locator("dd").first().textContent();

export async function violationsIn(page: Page) {
  if (!(await page.evaluate("'axe' in window"))) await page.evaluate(axe.source);
  const { violations }: axe.AxeResults = await page.evaluate("axe.run({ resultTypes: ['violations'] })");
  return violations.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`));
}
