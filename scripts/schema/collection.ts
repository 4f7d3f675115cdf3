import {
  type ArrayType,
  type CollectionModel,
  childrenOf,
  type Field,
  isSecret,
  itemId,
  type ModuleModel,
} from "./model.ts";
import type { Site } from "./problem.ts";

/** A slot's number is one byte. */
const MAX_ITEMS = 250;
/** What a module's C++ namespace has besides its collections and logs. */
export const takenNames = ["config", "state", "edit", "router"];

type Parts = Omit<CollectionModel, "list">;

function checkLabel({ label, config }: Parts, site: Site): void {
  if (label === undefined) return;
  const member = config?.type.members.find(({ name }) => name === label);
  if (member?.type.kind === "string" && !isSecret(member) && member.meta.access !== "admin") return;
  site.refuse(
    `has the label "${label}", which is no string in its config that a viewer may read`,
    'name a string such as name: utf8(24).default(""), or remove label',
  );
}

/** Adds the list of the items' settings, as /api/config has it. */
export function withList(parts: Parts, site: Site): CollectionModel {
  const { name, meta, max, config } = parts;
  if (!Number.isInteger(max) || max < 1 || max > MAX_ITEMS)
    site.refuse(`has the max ${max}`, `give a whole number from 1 to ${MAX_ITEMS}`);
  if (takenNames.includes(name)) site.refuse("has a name that the module's C++ needs", "rename it");
  checkLabel(parts, site);
  const always = { optional: false, nullable: false };
  const members = [itemId, ...(config?.type.members ?? [])];
  const item: Field = {
    name: "",
    type: { kind: "object", members },
    meta: { title: config?.meta.title },
    ...always,
    required: true,
  };
  const type: ArrayType = { kind: "array", item, minItems: 0, maxItems: max, collection: true };
  return { ...parts, list: { name, type, meta, ...always, required: false, declared: [], fallback: [] } };
}

/** Refuses a `ref` to a collection that the module does not have. */
export function checkRefs(field: Field, { collections }: ModuleModel, site: Site): void {
  const names = collections.map(({ name }) => name);
  const visit = (inner: Field, here: Site): void => {
    const { ref } = inner.meta;
    if (ref !== undefined && !names.includes(ref)) {
      here.refuse(
        `refers to "${ref}", which is no collection of this module`,
        names.length > 0 ? `name one of ${names.join(", ")}` : "declare it in collections",
      );
    }
    for (const child of childrenOf(inner)) visit(child, here.at(child.name || "[]"));
  };
  visit(field, site);
}
