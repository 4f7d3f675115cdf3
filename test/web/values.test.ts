import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { patchBetween } from "../../web/app/form/edits.ts";
import { formatNumber } from "../../web/app/readings/format.ts";
import { DAY_MS, marksFor, timeMarksFor } from "../../web/app/readings/scale.ts";

vi.mock("virtual:espalier/forms", () => ({ usesShowIf: false }));

const seeded = { seed: 4, numRuns: 500 };

/** RFC 7386, section 2. */
function mergePatch(target, patch) {
  if (typeof patch !== "object" || Array.isArray(patch)) return patch;
  const result = new Map(Object.entries(target ?? {}));
  for (const [name, value] of Object.entries(patch)) {
    if (value === null) result.delete(name);
    else result.set(name, mergePatch(result.get(name), value));
  }
  return Object.fromEntries(result);
}

test("a form's patch turns the stored settings into the shown ones, and names nothing that stayed", () => {
  const leaves = { constructor: { type: "integer" }, list: { type: "array" } };
  const schema = { type: "object", properties: { ...leaves, inner: { type: "object", properties: leaves } } };
  const values = { constructor: fc.nat(2), list: fc.array(fc.nat(1), { maxLength: 2 }) };
  const some = (members) => fc.record(members, { requiredKeys: [] });
  const settings = some({ ...values, inner: some(values) });
  fc.assert(
    fc.property(settings, settings, (before, after) => {
      expect(mergePatch(before, patchBetween(schema, before, after))).toEqual(after);
      expect(patchBetween(schema, after, structuredClone(after))).toEqual({});
    }),
    seeded,
  );
});

test("a chart's axis has a few distinct marks that enclose any readings", () => {
  const reading = fc.float({ noNaN: true, noDefaultInfinity: true });
  fc.assert(
    fc.property(reading, reading, fc.constantFrom(0, 0.1, 1), (a, b, least) => {
      const [low, high] = [Math.min(a, b), Math.max(a, b)];
      const { marks, step } = marksFor(low, high, least);
      expect(new Set(marks).size).toBe(marks.length);
      expect([2, 3, 4, 5]).toContain(marks.length);
      expect(marks[0]).toBeGreaterThanOrEqual(high - step / 1e6);
      expect(marks.at(-1)).toBeLessThanOrEqual(low + step / 1e6);
    }),
    seeded,
  );
});

test.for(["Europe/Berlin", "America/New_York", "Asia/Kolkata"])("a time axis in %s has a few round marks", (zone) => {
  vi.stubEnv("TZ", zone);
  onTestFinished(() => void vi.unstubAllEnvs());
  // Daylight saving ends within the first month.
  const to = Date.parse("2026-11-10T09:17:00Z");
  const month = timeMarksFor(to - 30 * DAY_MS, to, DAY_MS).marks.map((mark) => new Date(mark).toLocaleString("sv"));
  expect(month).toEqual(["2026-10-19 00:00:00", "2026-10-26 00:00:00", "2026-11-02 00:00:00"]);

  const interval = fc.constantFrom(1, 10, 60, 900, 3600, 86_400).map((seconds) => seconds * 1000);
  fc.assert(
    fc.property(fc.nat(365 * 86_400), fc.integer({ min: 4, max: 999 }), interval, (ago, count, least) => {
      const end = to - ago * 1000;
      const { marks, step } = timeMarksFor(end - count * least, end, least);
      expect([1, 2, 3, 4, 5]).toContain(marks.length);
      expect(marks).toEqual([...new Set(marks)].toSorted((a, b) => a - b));
      expect(marks[0] > end - count * least && marks.at(-1) < end).toBe(true);
      if (step >= DAY_MS) for (const mark of marks) expect(new Date(mark).toTimeString()).toMatch(/^00:00:00/);
    }),
    seeded,
  );
});

test.each([
  [21, 0.5, "21.0"],
  [21.04, 0.01, "21.04"],
  [20, 10, "20"],
  [0.000012, undefined, "0.000012"],
  [-0.04, 0.1, "0.0"],
])("%d with a step of %s reads %s", (value, step, text) => {
  expect(formatNumber(value, step).replace(",", ".")).toBe(text);
});
