import type { Locator, Page } from "playwright-core";

/** The button that opens and collapses an item. */
export const card = (page: Page, label: string) =>
  page.locator(".opener").filter({ has: page.locator("b").getByText(label, { exact: true }) });
export const labelsIn = (list: Locator) => list.locator(".opener b").allTextContents();
export const focusedName = (page: Page) => page.locator(":focus").getAttribute("aria-label");
export const announced = async (page: Page) => (await page.locator("[aria-live]").allTextContents()).join("");

async function middleOf(element: Locator) {
  const { x, y, width, height } = (await element.boundingBox()) ?? { x: 0, y: 0, width: 0, height: 0 };
  return { x: x + width / 2, y: y + height / 2 };
}

/** With the browser's own input events, so that it would scroll instead if the page let it. */
export async function dragOnto(handle: Locator, target: Locator, by: "mouse" | "touch") {
  const page = handle.page();
  await handle.evaluate((element) => element.scrollIntoView({ block: "center" }));
  const [from, to] = [await middleOf(handle), await middleOf(target)];
  if (by === "mouse") {
    await page.mouse.move(from.x, from.y);
    await page.mouse.down();
    await page.mouse.move(to.x, to.y, { steps: 3 });
    return page.mouse.up();
  }
  const session = await page.context().newCDPSession(page);
  await session.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: [from] });
  for (const y of [(from.y + to.y) / 2, to.y])
    await session.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: [{ x: from.x, y }] });
  await session.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
}
