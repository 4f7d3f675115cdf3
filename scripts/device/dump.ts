// Devices' settings as a fleet file: what all have in common is shared, and the rest is each one's own.
import { isDeepStrictEqual } from "node:util";
import { Document, isScalar, visit } from "yaml";
import { isJsonObject, type Json, type JsonObject } from "../schema/model.ts";
import type { Device } from "./selection.ts";
import { partOf, type Setting, type Snapshot, takes } from "./snapshot.ts";

const holds = (setting: Setting, test: (inner: Setting) => boolean): boolean =>
  test(setting) ||
  [setting.items ?? [], Object.values(setting.properties ?? {})].flat().some((one) => holds(one, test));

const isEmpty = (value: Json | undefined): boolean => Object.keys(value ?? {}).length === 0;

const isGroup = (setting: Setting): boolean =>
  setting.properties !== undefined && !setting.optional && !takes(setting, "null");

/** An absent value becomes null, so that applying the dump removes one that has been added since. */
function spelledOut(setting: Setting, value: Json | undefined, isAdmin: boolean): Json | undefined {
  // What the device does not store is the position of a switch, which a restore is not to bring back.
  if ((setting.access === "admin" && !isAdmin) || setting.persist === false) return undefined;
  const { collection, items } = setting;
  if (collection && items && Array.isArray(value)) return value.map((item) => spelledOut(items, item, isAdmin) ?? null);
  if (value === undefined) return setting.optional && !takes(setting, "null") ? null : undefined;
  if (!setting.properties || !isJsonObject(value)) return value;
  const members = Object.entries(setting.properties).map(([name, member]) => [
    name,
    spelledOut(member, partOf(value, name), isAdmin),
  ]);
  return Object.fromEntries(members.filter(([, member]) => member !== undefined));
}

/** A collection's list without what is the device's own, and that by id. */
function splitItems({ items }: Setting, list: Json | undefined): { shared: Json; own: JsonObject } {
  const owns = structuredClone(list ?? []) as JsonObject[];
  const ids = owns.map(({ id }) => id);
  const shared = owns.map((own) => takeShared(items as Setting, [own]));
  return { shared, own: Object.fromEntries(owns.flatMap((own, index) => (isEmpty(own) ? [] : [[ids[index], own]]))) };
}

/** The collections of a module whose lists stay with each device: those that differ, and those that refer to them. */
function unsharedLists(properties: Record<string, Setting>, owns: readonly JsonObject[]): Set<string> {
  const lists = Object.entries(properties).filter(([, { collection }]) => collection);
  const differ = ([name, list]: [string, Setting]): boolean => {
    const [first, ...others] = owns.map((own) => own[name] && splitItems(list, own[name]).shared);
    return !first || others.some((other) => !isDeepStrictEqual(other, first));
  };
  const unshared = new Set(lists.filter(differ).map(([name]) => name));
  for (const target of unshared)
    for (const [name, list] of lists) if (holds(list, ({ ref }) => ref === target)) unshared.add(name);
  return unshared;
}

/** Takes out of `owns` what all of them have and may share, and returns it. A group that this empties goes too. */
function takeShared({ properties = {} }: Setting, owns: readonly JsonObject[], outer = new Set<string>()): JsonObject {
  const shared: JsonObject = {};
  const unshared = new Set([...outer, ...unsharedLists(properties, owns)]);
  const isOwn = ({ perDevice, ref = "" }: Setting): boolean => perDevice === true || unshared.has(ref);
  for (const [name, member] of Object.entries(properties)) {
    const values = owns.map((own) => partOf(own, name));
    const [first] = values;
    if (member.collection) {
      for (const own of unshared.has(name) ? [] : owns) {
        ({ shared: shared[name], own: own[name] } = splitItems(member, own[name]));
        if (isEmpty(own[name])) delete own[name];
      }
    } else if (isGroup(member) && values.every(isJsonObject)) {
      const inner = takeShared(member, values, unshared);
      if (!isEmpty(inner)) shared[name] = inner;
      for (const own of owns) if (isEmpty(own[name])) delete own[name];
    } else if (
      first !== undefined &&
      !holds(member, isOwn) &&
      values.every((value) => isDeepStrictEqual(value, first))
    ) {
      shared[name] = first;
      for (const own of owns) delete own[name];
    }
  }
  return shared;
}

export function toFleet(snapshots: ReadonlyMap<Device, Snapshot>, sharedToken: string | undefined): JsonObject {
  const all = [...snapshots.values()];
  const owns = all.map(({ schema, config, info }) => spelledOut(schema, config, info.role === "admin") as JsonObject);
  const settings = all[0] ? takeShared(all[0].schema, owns) : {};
  const tokenOf = (variable: string | undefined): JsonObject => (variable ? { token: { env: variable } } : {});
  const devices = [...snapshots.keys()].map(({ name, connection, own }, index) => [
    name,
    {
      url: connection.origin,
      ...tokenOf(own?.token?.text),
      ...(Object.keys(owns[index] ?? {}).length > 0 && { settings: owns[index] }),
    },
  ]);
  return { ...tokenOf(sharedToken), settings, devices: Object.fromEntries(devices) };
}

// What editors and readers drop, change or take for damage.
const FRAGILE = /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}\uFFFD-\uFFFF]/u;

export function formatFleet(fleet: JsonObject): string {
  // With `compat`, "off" and "06:30" get quotes, so that readers of YAML 1.1 see text too.
  const document = new Document(fleet, { compat: "yaml-1.1", aliasDuplicateObjects: false });
  visit(document, {
    Scalar(_, node) {
      if (typeof node.value === "string" && FRAGILE.test(node.value)) node.type = "QUOTE_DOUBLE";
    },
    Map(_, node) {
      const [only, ...others] = node.items;
      const key = others.length === 0 && isScalar(only?.key) && only.key.value;
      if (isScalar(only?.value) && (key === "set" || key === "env")) node.flow = true;
    },
  });
  const escaped = (character: string): string =>
    character === "\n" ? character : `\\U${character.codePointAt(0)?.toString(16).padStart(8, "0")}`;
  const text = document
    .toString({ lineWidth: 0, doubleQuotedAsJSON: true })
    .replace(new RegExp(FRAGILE, "gu"), escaped);
  const note = "# A secret reads {set: true}, which leaves it as it is. To set it, write {env: NAME} in its place.\n";
  return (text.includes("{ set: ") ? note : "") + text;
}
