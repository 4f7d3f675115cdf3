import { schema } from "virtual:espalier/forms";
import { collectionOf, DeviceError, type FieldSchema, type ModuleName } from "../../client/index.ts";
import { type Tree, valueAt } from "../../client/paths.ts";
import { device } from "../device/connection.ts";
import { saveSettings, settingsOf } from "../device/settings.ts";
import { patchBetween } from "../form/edits.ts";
import { type Collection, collectionAt, type Item, labelOfRef } from "../modules/items.ts";
import { t } from "../ui/texts.ts";

/** An item's routes answer with the item, so the module's settings are read after them. */
async function write(
  { module, name }: Collection,
  send: (items: ReturnType<typeof collectionOf>) => Promise<unknown>,
): Promise<Tree[]> {
  const { value } = await saveSettings(module, async () => {
    await send(collectionOf(device, module as ModuleName, name as never));
    // It is stored, and must not be offered again because a read has failed.
    return device.config(module as ModuleName).catch(() => settingsOf(module));
  });
  return valueAt(value, name) as Tree[];
}

/** The failure with another segment in its path where it has an item's number, or with none. */
function renumbered(failure: DeviceError, { path }: Collection, replace: (number: number) => string): DeviceError {
  const { status, code, message } = failure;
  const [, number, rest] = RegExp(`^${path}/(\\d+)(.*)`).exec(failure.path) ?? [];
  return number ? new DeviceError(status, code, message, path + replace(Number(number)) + rest) : failure;
}

/** Gives the new item's id. A failure's path has no id for it. */
export async function addItem(collection: Collection, config: unknown, known: Item[]): Promise<number> {
  let added = 0;
  await write(collection, async (items) => {
    added = (await items.add(config as never)).id;
  }).catch((failure) => {
    throw renumbered(failure, collection, (id) => (known.some((item) => item.id === id) ? `/${id}` : ""));
  });
  return added;
}

/** Gives the item's settings as they were stored. */
export async function saveItem(collection: Collection, { id, config: stored }: Item, shown: Tree): Promise<unknown> {
  const options = { etag: settingsOf(collection.module).etag };
  const patch = patchBetween(collection.config as FieldSchema, stored, shown);
  const { id: _, ...whole } = shown;
  const list = await write(collection, (items) =>
    patch ? items.update(id, patch as never, options) : items.replace(id, whole as never, options),
  );
  return list.find((config) => config.id === id);
}

/** Writes the settings of all items, all or nothing. A failure's path has an id, as from an item's own route. */
export async function saveList(collection: Collection, list: Tree[]): Promise<Tree[]> {
  const { module, name } = collection;
  const { etag } = settingsOf(module);
  const { value } = await saveSettings(module, () =>
    device.update(module as ModuleName, { [name]: list } as never, { etag }),
  ).catch((failure) => {
    throw renumbered(failure, collection, (position) => `/${list[position]?.id}`);
  });
  return valueAt(value, name) as Tree[];
}

export const moveItem = (collection: Collection, id: number, position: number): Promise<unknown> =>
  write(collection, (items) => items.move(id, position));

/** Who holds the `ref` at a path such as "garden/programs/7/steps/0/zone". Nobody, if that is another kind of value. */
function referrerAt(path: string, settings: FieldSchema | undefined): string | undefined {
  const [module = "", ...segments] = path.split("/");
  const fields: (FieldSchema | undefined)[] = [];
  for (const segment of segments) {
    const outer = fields.length > 0 ? fields.at(-1) : settings;
    fields.push(outer?.items ?? outer?.properties?.[segment]);
  }
  if (!fields.at(-1)?.ref) return undefined;
  if (!fields[0]?.collection) return fields.flatMap((field) => (field?.title ? t(field.title) : [])).join(": ");
  const holder = `${module}/${segments[0]}`;
  return `${t(collectionAt(holder).title)}: ${labelOfRef(holder, Number(segments[1]))}`;
}

export async function removeItem(collection: Collection, { id, label }: Item): Promise<void> {
  await write(collection, (items) => items.remove(id)).catch((failure: DeviceError) => {
    if (failure.status === 404) return; // someone else was quicker
    const referrer = failure.status === 409 && referrerAt(failure.path, schema[collection.module]?.config);
    throw referrer ? new Error(t("“{0}” is still used by “{1}”. Change that first.", label, referrer)) : failure;
  });
}
