import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { isAdmin, live } from "../device/connection.ts";
import { FormDialog } from "../form/form-dialog.tsx";
import { commandsOf } from "../modules/commands.ts";
import { membersOf, settingsIn } from "../modules/fields.ts";
import { type Collection, collectionsIn, type Item, itemsOf, labelOfRef } from "../modules/items.ts";
import type { Module } from "../modules/modules.ts";
import { notify } from "../ui/notices.tsx";
import { useReordering } from "../ui/reorder.tsx";
import { t } from "../ui/texts.ts";
import { ItemCards } from "./cards.tsx";
import { useOrder } from "./order.ts";
import { ItemTable, isShort } from "./table.tsx";
import { addItem, removeItem } from "./writes.ts";

function CollectionSection({ collection, started }: { collection: Collection; started: boolean }): JSX.Element {
  live.use();
  const { path, description, config, max } = collection;
  const title = t(collection.title);
  const [items, move] = useOrder(collection, itemsOf(collection));
  const { gripAt, announcer } = useReordering(items.length, move);
  const [isAdding, setAdding] = useState(false);
  // The dialog is here, since the item may be gone before the device's answer has come.
  const [doomed, askToRemove] = useState<Item>();
  const adder = useRef<HTMLButtonElement>(null);
  const editing = isAdmin() ? { gripAt, askToRemove } : undefined;
  const isFull = items.length >= max;

  const add = async (value: unknown): Promise<void> => {
    const id = await addItem(collection, value, items);
    setAdding(false);
    notify(t("“{0}” was added.", labelOfRef(path, id)));
  };
  const remove = async (item: Item): Promise<void> => {
    await removeItem(collection, item);
    askToRemove(undefined);
    notify(t("“{0}” was removed.", item.label));
    setTimeout(() => adder.current?.focus({ preventScroll: true }));
  };
  const List = isShort(collection) ? ItemTable : ItemCards;
  return (
    <section class="collection">
      <div class="adder">
        <h2>{title}</h2>
        {editing && (
          <>
            <small>{t("{0} of {1}", items.length, max)}</small>
            <button
              type="button"
              ref={adder}
              aria-label={t("Add to {0}", title)}
              aria-disabled={isFull}
              onClick={() => setAdding(!isFull)}
            >
              {t("Add")}…
            </button>
          </>
        )}
      </div>
      {description && <small>{t(description)}</small>}
      {items.length > 0 ? (
        <List collection={collection} items={items} started={started} editing={editing} />
      ) : (
        <p class="none">{t("None yet")}</p>
      )}
      {announcer}
      {isAdding && (
        <FormDialog
          title={t("Add to {0}", title)}
          field={config}
          addsSettings
          scope={path}
          action={t("Add")}
          send={add}
          onClose={() => setAdding(false)}
        />
      )}
      {doomed && (
        <FormDialog
          title={t("Remove “{0}”?", doomed.label)}
          scope={path}
          warning={t("This cannot be undone.")}
          action={t("Remove")}
          send={() => remove(doomed)}
          onClose={() => askToRemove(undefined)}
        />
      )}
    </section>
  );
}

/** Those of which the person at this page gets to see something. */
export function shownCollections(module: Module): Collection[] {
  return collectionsIn(module.name, module).filter(
    (one) => isAdmin() || settingsIn(one).length + membersOf(one.state).length + commandsOf(one).length > 0,
  );
}

export function Collections({ module }: { module: Module }): JSX.Element {
  const sections = shownCollections(module).map((collection) => (
    <CollectionSection key={collection.name} collection={collection} started={module.started} />
  ));
  return <>{sections}</>;
}
