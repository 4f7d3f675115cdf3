import { schema } from "virtual:espalier/forms";
import type { CollectionSchema, FieldSchema, ModuleSchema } from "../../client/index.ts";
import { type Tree, valueAt } from "../../client/paths.ts";
import { live } from "../device/connection.ts";
import { settingsOf } from "../device/settings.ts";
import { t } from "../ui/texts.ts";
import { kindOf } from "./fields.ts";

export interface Collection extends CollectionSchema {
  module: string;
  name: string;
  /** As in "garden/zones". */
  path: string;
}

export interface Item {
  id: number;
  /** The owner's text, which is never translated. No two items of a collection have the same. */
  label: string;
  /** With the id. A guest is sent no more than that. */
  config: Tree;
  state: Tree | undefined;
}

export function collectionsIn(module: string, { collections = {} }: ModuleSchema): Collection[] {
  return Object.entries(collections).map(([name, parts]) => ({ ...parts, module, name, path: `${module}/${name}` }));
}

/** By a path such as "garden/zones", which is also what a field's `ref` holds in the app. */
export function collectionAt(path: string): Collection {
  const [module = "", name = ""] = path.split("/");
  return { ...(schema[module]?.collections?.[name] as CollectionSchema), module, name, path };
}

const numbered = ({ config, title }: Collection, id: unknown): string => `${t(config?.title ?? title)} ${id}`;

/** In the owner's order. */
export function itemsOf(collection: Collection): Item[] {
  const { module, name, path, label } = collection;
  const states = (valueAt(live.value.state, path) ?? {}) as Record<string, Tree>;
  const stored = valueAt(settingsOf(module).value, name) as Tree[] | undefined;
  const configs: Tree[] = stored ?? Object.keys(states).map((id) => ({ id: Number(id) }));
  const names = configs.map((config) => String((label && config[label]) ?? "").trim());
  return configs.map((config, index) => {
    const [id, own = ""] = [config.id as number, names[index]];
    const isShared = names.indexOf(own) !== names.lastIndexOf(own);
    return {
      id,
      label: !own ? numbered(collection, id) : isShared ? `${own} (${id})` : own,
      config,
      state: states[id],
    };
  });
}

/** What people call the item that a `ref` field names. */
export function labelOfRef(path: string, id: unknown): string {
  const collection = collectionAt(path);
  return itemsOf(collection).find((item) => item.id === id)?.label ?? t("{0} (removed)", numbered(collection, id));
}

/** Whether it needs no more than a table's cell. */
const fitsCell = (field: FieldSchema): boolean =>
  !field.properties &&
  !field.items &&
  field.format !== "timestamp" &&
  !["multiline", "description", "needsRestart", "history", "showIf", "flags"].some((keyword) => keyword in field);

/** Whether these members, and `others` more, fit in one row on a phone. */
export function fitRow(settings: FieldSchema[], readings: FieldSchema[] = [], others = 0): boolean {
  const boxes = settings.filter((field) => kindOf(field) !== "boolean").length;
  const all = [...settings, ...readings];
  // A text needs half of the row.
  const hasText = settings.some((field) => kindOf(field) === "string" && !field.enum && !field.format);
  const values = hasText ? readings.filter((field) => kindOf(field) !== "boolean").length : 0;
  return all.every(fitsCell) && boxes + others + values <= 2 && all.length + others <= 3;
}
