import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { FieldSchema } from "../../client/index.ts";
import { useDraft } from "../form/draft.tsx";
import { Members } from "../form/field.tsx";
import { membersOf, settingsIn } from "../modules/fields.ts";
import { type Item, itemsOf } from "../modules/items.ts";
import { Readings } from "../readings/readings.tsx";
import { Summary } from "../readings/summary.tsx";
import { ItemCard } from "../ui/item-card.tsx";
import { notify } from "../ui/notices.tsx";
import { t } from "../ui/texts.ts";
import { CommandBar } from "./command-bar.tsx";
import type { ListProps } from "./parts.ts";
import { saveItem } from "./writes.ts";

interface CardProps extends ListProps {
  item: Item;
  position: number;
}

function Card(props: CardProps & { unsaved?: boolean; children: ComponentChildren }): JSX.Element {
  const { collection, item, position, started, editing, unsaved = false, children } = props;
  const { module, name, config, label } = collection;
  const state = started && item.state ? collection.state : undefined;
  const prefix = `${name}/${item.id}/`;
  const summary = (
    <>
      {unsaved && <span class="badge warning">{t("Not saved")}</span>}
      <Summary state={state} stateValue={item.state} config={config} configValue={item.config} label={label} />
    </>
  );
  return (
    <ItemCard label={item.label} summary={summary} grip={editing?.gripAt(position, item.label)} keepsBody={unsaved}>
      <Readings field={state} value={item.state} twin={config} module={module} prefix={prefix} />
      {started && <CommandBar module={module} parts={collection} prefix={prefix} owner={item.label} />}
      {children}
    </ItemCard>
  );
}

const noSettings: FieldSchema = { type: "object" };

function EditableCard(props: CardProps): JSX.Element {
  const { collection, item, editing } = props;
  const { path, config = noSettings } = collection;
  const { values, discards, unsaved, submit, actions } = useDraft(`${path}/${item.id}`, config, item.config, (shown) =>
    saveItem(collection, item, shown),
  );
  const isUnasked = useRef(true);
  const atEnd = useRef(() => {});
  atEnd.current = () => {
    if (unsaved && isUnasked.current && !itemsOf(collection).some(({ id }) => id === item.id))
      notify(t("“{0}” was removed before your changes were saved.", item.label), { error: true });
  };
  useLayoutEffect(() => () => atEnd.current(), []);
  const askToRemove = (): void => {
    isUnasked.current = false;
    editing?.askToRemove(item);
  };
  const remover = (
    <button type="button" class="remove" aria-label={t("Remove {0}", item.label)} onClick={askToRemove}>
      {t("Remove")}
    </button>
  );
  return (
    <Card {...props} unsaved={unsaved}>
      {membersOf(config).length > 0 ? (
        <form noValidate onSubmit={submit}>
          <Members key={discards} {...values} />
          {actions(remover)}
        </form>
      ) : (
        <div class="actions">{remover}</div>
      )}
    </Card>
  );
}

/** One card for each item, with its state, its commands and its settings. */
export function ItemCards(props: ListProps): JSX.Element {
  const { collection, items, editing } = props;
  return (
    <ol class="items">
      {items.map((item, position) =>
        editing ? (
          <EditableCard key={item.id} {...props} item={item} position={position} />
        ) : (
          <Card key={item.id} {...props} item={item} position={position}>
            {settingsIn(collection).length > 0 && <Readings field={collection.config} value={item.config} />}
          </Card>
        ),
      )}
    </ol>
  );
}
