import { checkRefs } from "./collection.ts";
import { checkLog } from "./log.ts";
import {
  type Area,
  type Areas,
  type CollectionModel,
  childrenOf,
  type Field,
  holds,
  isGroup,
  isSecret,
  itemId,
  MAX_ID,
  type ModuleModel,
} from "./model.ts";
import type { Site } from "./problem.ts";
import { namePattern } from "./read-meta.ts";
import { checkNoneRequiredIsHidden } from "./show-if.ts";
import { MAX_LEVELS } from "./size.ts";

// The rules that concern a field's place in its module. The limits are those of the C++ core.

const reservedNames = ["info", "values", "entities", "commands", "value"];
const MAX_PATH = 96;
const MAX_TRACKED = 32;
const MAX_MEMBERS = 1024;
/** An item lies in its collection, and that in the module. */
const ITEM_LEVEL = 2;

export const formerNames = ({ meta }: Field): string[] => [meta.formerly ?? []].flat();

/** Paths ignore letter case, and C++ has no dash. */
const keyOf = (name: string): string => name.toLowerCase().replaceAll("-", "_");

interface Surroundings {
  area: Area;
  /** The arrays that the field is inside. */
  arrays: number;
  /** Whether only groups stand above it. */
  top: boolean;
  /** Whether it lies in an item of a collection. */
  inItem: boolean;
  pathSize: number;
  levels: number;
}

function checkName(name: string, isRoute: boolean, site: Site): void {
  if (!namePattern.test(name)) {
    site.refuse(
      "has a name that a URL or C++ cannot carry",
      "start with a letter, and use at most 32 letters, digits, _ and -",
    );
  }
  if (isRoute && reservedNames.includes(name.toLowerCase())) {
    site.refuse("has the name of a route of the module", `rename it; ${reservedNames.join(", ")} are reserved`);
  }
}

function checkSecret(field: Field, parent: Field, { area, arrays, inItem, levels }: Surroundings, site: Site): void {
  if (!isSecret(field) || area !== "config") return;
  if (field.required) site.refuse("is a secret with no default", 'add .default("")');
  if (inItem && levels > ITEM_LEVEL + 1)
    site.refuse("is a secret in a group or an array of an item", "make it a member of the item's config itself");
  if (arrays === 0) return;
  const isItemMember = arrays === 1 && parent.name === "" && parent.type.kind === "object";
  if (isItemMember && !childrenOf(parent).every(isSecret)) return;
  site.refuse(
    "is a secret inside an array, where nothing tells which item it belongs to",
    "make it a member of the item's object, beside one that names the item, as in { ssid, password }",
  );
}

function checkMembers(members: readonly Field[], site: Site): void {
  if (members.length > MAX_MEMBERS) site.refuse(`has more than ${MAX_MEMBERS} members`, "split it into groups");
  const names = new Map<string, Field>();
  for (const member of members) {
    for (const name of [member.name, ...formerNames(member)]) {
      const other = names.get(keyOf(name)) ?? member;
      if (other !== member)
        site
          .at(member.name)
          .refuse(`shares the name "${name}" with ${other.name}`, "rename one; letter case does not tell names apart");
      names.set(keyOf(name), member);
    }
  }
}

function checkField(field: Field, around: Surroundings, site: Site): void {
  const { type } = field;
  if (around.pathSize > MAX_PATH) site.refuse(`has a path of more than ${MAX_PATH} bytes`, "shorten the names");
  if (field.meta.history && !around.top)
    site.refuse("has a history inside an array or an optional object", "move it to a plain group");
  if (type.kind !== "object" && type.kind !== "array") return;
  if (around.levels > MAX_LEVELS) site.refuse(`is nested more than ${MAX_LEVELS} levels deep`, "flatten the schema");

  const children = childrenOf(field);
  if (type.kind === "object") {
    if (children.length === 0 && around.levels > 0)
      site.refuse("is an object with no members", "add one, or remove it");
    checkMembers(children, site);
    if (
      around.area !== "state" &&
      children.filter(
        (child) => child.required || (isSecret(child) && (around.inItem || !(around.top && isGroup(field)))),
      ).length > MAX_TRACKED
    ) {
      site.refuse(`has more than ${MAX_TRACKED} members that are required or secret`, "give some a default");
    }
  }
  for (const child of children) {
    const here = site.at(child.name || "[]");
    const inside: Surroundings = {
      area: around.area,
      arrays: around.arrays + Number(type.kind === "array"),
      top: around.top && isGroup(field),
      inItem: around.inItem,
      pathSize:
        around.pathSize + 1 + Math.max(child.name.length || 4, ...formerNames(child).map((name) => name.length)),
      levels: around.levels + 1,
    };
    if (child.name !== "" || type.kind === "object")
      checkName(child.name, inside.area !== "call" && inside.arrays === 0 && !inside.inItem, here);
    checkSecret(child, field, inside, here);
    if (!inside.top && child.meta.persist !== field.meta.persist)
      here.refuse("has persist inside an array or an optional object, which is saved whole", "move persist there");
    if (inside.area === "config" && inside.top && child.meta.persist === false && child.required && !isGroup(child))
      here.refuse("is in RAM only, and has no default to start with", "add .default(…) or .optional()");
    if (inside.area === "config" && inside.top && !inside.inItem && child.fallback === undefined && !child.optional) {
      if (!isGroup(child))
        here.refuse("has no default, so a new device would have no value", "add .default(…) or .optional()");
      checkField(child, inside, here);
      here.refuse("is a group that does not take its members' defaults", "add .prefault({})");
    }
    checkField(child, inside, here);
  }
}

/** Settings, state and commands share one set of paths. Only a group may be in more than one of them. */
function checkPaths(areas: Areas, others: readonly [name: string, site: Site][], site: Site): void {
  const taken = new Map<string, { site: Site; name: string; group: boolean }>();
  const claim = (path: readonly string[], group: boolean, here: Site): void => {
    const name = path.join("/");
    const other = taken.get(keyOf(name));
    if (other && !(other.group && group && other.name === name)) {
      here.refuse(`has the same route as ${other.site.path.join(".")}`, "rename one of them");
    }
    taken.set(keyOf(name), { site: here, name, group });
  };
  const claimMembers = (field: Field, here: Site): void => {
    for (const member of isGroup(field) ? field.type.members : []) {
      claim(here.at(member.name).path.slice(site.path.length + 1), isGroup(member), here.at(member.name));
      claimMembers(member, here.at(member.name));
    }
  };
  for (const [name, here] of others) claim([name], false, here);
  if (areas.config) claimMembers(areas.config, site.at("config"));
  if (areas.state) claimMembers(areas.state, site.at("state"));
  for (const { path } of areas.commands) {
    let here = site.at("commands");
    for (const [index, name] of path.entries()) {
      here = here.at(name);
      checkName(name, true, here);
      claim(path.slice(0, index + 1), index < path.length - 1, here);
    }
  }
}

type Start = Pick<Surroundings, "inItem" | "pathSize" | "levels">;

function checkAreas(areas: Areas, module: ModuleModel, start: Start, site: Site): void {
  const check = (field: Field | undefined, around: Surroundings, here: Site): void => {
    if (!field) return;
    checkField(field, around, here);
    checkRefs(field, module, here);
  };
  for (const area of ["config", "state"] as const)
    check(areas[area], { ...start, arrays: 0, area, top: true }, site.at(area));
  if (areas.config) checkNoneRequiredIsHidden(areas.config, site.at("config"));
  for (const { path, args, result } of areas.commands) {
    const here = path.reduce((parent, name) => parent.at(name), site.at("commands"));
    if (start.levels + path.length > MAX_LEVELS)
      here.refuse(`is nested more than ${MAX_LEVELS} levels deep`, "flatten the groups");
    const pathSize = start.pathSize + 1 + path.join("/").length;
    const around = { area: "call", arrays: 0, top: false, inItem: false, pathSize, levels: 0 } as const;
    check(args, around, here);
    checkNoneRequiredIsHidden(args, here);
    check(result, around, here.at("result"));
    if (result && holds(result, isSecret))
      here.at("result").refuse("holds a secret, which could never be read", "remove the mark");
  }
}

function checkCollection(collection: CollectionModel, module: ModuleModel, site: Site): void {
  checkName(collection.name, true, site);
  const longest = Math.max(...[collection.name, ...formerNames(collection.list)].map((name) => name.length));
  const pathSize = `${module.name}//${MAX_ID}`.length + longest;
  checkAreas(collection, module, { inItem: true, pathSize, levels: ITEM_LEVEL }, site);
  checkPaths(collection, [[itemId.name, site.at(itemId.name)]], site);
}

/** `module.config` does not have the collections' lists yet. */
export function checkModule(module: ModuleModel, site: Site): void {
  const siteOf = ({ name }: CollectionModel): Site => site.at("collections").at(name);
  checkAreas(module, module, { inItem: false, pathSize: module.name.length, levels: 0 }, site);
  for (const collection of module.collections) checkCollection(collection, module, siteOf(collection));
  const logs = module.logs.map((log): [string, Site] => {
    const here = site.at("logs").at(log.name);
    checkName(log.name, true, here);
    checkLog(log, here);
    const around = { area: "call", arrays: 0, top: false, inItem: false, pathSize: 0, levels: 0 } as const;
    checkField(log.entry, around, here.at("entry"));
    checkRefs(log.entry, module, here.at("entry"));
    return [log.name, here];
  });
  const collections = module.collections.map((collection): [string, Site] => [collection.name, siteOf(collection)]);
  checkPaths(module, [...collections, ...logs], site);
  const lists = module.collections.map(({ list }) => list);
  if (lists.length > 0) checkMembers([...(module.config?.type.members ?? []), ...lists], site);
}
