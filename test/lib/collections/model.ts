import fc from "fast-check";
import type { Script } from "../harness/harness.ts";

// The zones of garden.ts as the manual describes them, to compare the device with.

const MAX = 4;
const ZONES = "/api/garden/zones";

const id = fc.integer({ min: 1, max: 12 });
/** One of the items that exist, by its position. */
const pick = fc.nat(11);
const text = fc.constantFrom("a", "b", "Zone", "");
const settings = fc.record({ name: text, key: text }, { requiredKeys: [] });
const listed = fc.record({ pick, id, settings }, { requiredKeys: ["settings"] });

export const operations = fc.oneof(
  { weight: 3, arbitrary: fc.record({ kind: fc.constant("add"), settings }) },
  { weight: 2, arbitrary: fc.record({ kind: fc.constantFrom("patch", "remove", "run"), pick, settings }) },
  { weight: 2, arbitrary: fc.record({ kind: fc.constant("run"), pick, settings }) },
  { weight: 2, arbitrary: fc.record({ kind: fc.constant("list"), items: fc.array(listed, { maxLength: MAX }) }) },
  { weight: 1, arbitrary: fc.record({ kind: fc.constantFrom("restart", "restart", "reset") }) },
);
type Operation = typeof operations extends fc.Arbitrary<infer T> ? T : never;

const blank = { name: "Zone", key: "", minutes: 0 };

export class Model {
  private items: (typeof blank & { id: number })[] = [];
  private lastId = 0;

  zones = () => this.items.map(({ id, name, minutes }) => ({ id, name, minutes }));
  keys = () => this.items.map(({ id, key }) => `${id}=${key} `).join("");

  /** Returns the request that does the same to a device, and its status. A restart has neither. */
  apply(step: Operation): { request?: Parameters<Script["request"]>; status?: number } {
    const at = (position: number) => this.items[position % this.items.length];
    if (step.kind === "add") {
      const isFull = this.items.length === MAX;
      if (!isFull) this.items.push({ ...blank, ...step.settings, id: ++this.lastId });
      return { request: ["POST", ZONES, step.settings], status: isFull ? 409 : 201 };
    }
    if (step.kind === "list") {
      const zones = step.items.map(({ pick, id, settings }) => ({
        ...settings,
        id: pick === undefined ? id : at(pick)?.id,
      }));
      const ids = zones.flatMap(({ id }) => id ?? []);
      const repeats = new Set(ids).size < ids.length;
      if (!repeats) {
        this.lastId = Math.max(this.lastId, ...ids);
        this.items = zones.map((zone) => {
          const earlier = this.items.find(({ id }) => id === zone.id);
          return { ...blank, ...earlier, name: blank.name, ...zone, id: zone.id ?? ++this.lastId };
        });
      }
      return { request: ["PATCH", "/api/config/garden", { zones }], status: repeats ? 400 : 200 };
    }
    if (!("pick" in step)) {
      this.items = step.kind === "reset" ? [] : this.items.map((item) => ({ ...item, minutes: 0 }));
      return step.kind === "reset" ? { request: ["DELETE", "/api/config/garden"], status: 200 } : {};
    }
    const item = at(step.pick);
    const [path, status] = [`${ZONES}/${item?.id ?? 1}`, item ? 200 : 404];
    if (step.kind === "remove") {
      this.items = this.items.filter((other) => other !== item);
      return { request: ["DELETE", path], status };
    }
    const change = step.kind === "run" ? { minutes: step.pick + 1 } : step.settings;
    Object.assign(item ?? {}, change);
    return { request: step.kind === "run" ? ["POST", `${path}/run`, change] : ["PATCH", path, change], status };
  }
}
