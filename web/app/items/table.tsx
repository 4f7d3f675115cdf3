import type { JSX } from "preact";
import type { FieldSchema } from "../../client/index.ts";
import { type Tree, valueAt, withValue } from "../../client/paths.ts";
import { Cells } from "../form/array.tsx";
import { CommandButton } from "../form/commands.tsx";
import { useDraft } from "../form/draft.tsx";
import { Field } from "../form/field.tsx";
import type { ValueProps } from "../form/props.ts";
import { commandsOf } from "../modules/commands.ts";
import { membersOf, settingsIn } from "../modules/fields.ts";
import { type Collection, fitRow } from "../modules/items.ts";
import { Value } from "../readings/readings.tsx";
import { IconButton } from "../ui/icon.tsx";
import { t } from "../ui/texts.ts";
import { areButtonsEnough } from "./command-bar.tsx";
import type { ListProps } from "./parts.ts";
import { saveList } from "./writes.ts";

const fieldsIn = (members: [string, FieldSchema][]): FieldSchema[] => members.map(([, field]) => field);

/** Whether all of an item fits in a row. An item without a label needs a cell for its number. */
export function isShort(collection: Collection): boolean {
  const [settings, readings] = [fieldsIn(settingsIn(collection)), fieldsIn(membersOf(collection.state))];
  const others = commandsOf(collection).length + Number(!isLabelled(collection));
  return areButtonsEnough(collection) && fitRow(settings, readings, others);
}

const isLabelled = (collection: Collection): boolean =>
  settingsIn(collection).some(([name]) => name === collection.label);

function Table({ collection, items, started, editing, form }: ListProps & { form?: ValueProps }): JSX.Element {
  const { module, name, title, config } = collection;
  const settings = settingsIn(collection);
  const readings = started ? membersOf(collection.state) : [];
  const commands = started ? commandsOf(collection) : [];
  const hasHeads = !isLabelled(collection);
  const cellsOf = (members: typeof settings, tree: unknown): JSX.Element[] =>
    members.map(([member, field]) => (
      <td key={member} class="reading">
        <Value field={field} value={valueAt(tree, member)} />
      </td>
    ));
  return (
    <table class="rows" aria-label={t(title)}>
      <thead>
        <tr>
          {editing && <td />}
          {hasHeads && <td />}
          {[...settings, ...readings].map(([member, field]) => (
            <th key={member}>{t(field.title)}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {items.map((item, position) => {
          const { id, label } = item;
          return (
            <tr key={id}>
              {editing && <td>{editing.gripAt(position, label, `${id}`)}</td>}
              {hasHeads && <th scope="row">{label}</th>}
              {form ? (
                <Cells
                  Field={Field}
                  field={config as FieldSchema}
                  title={label}
                  path={`${id}`}
                  value={valueAt(form.value, `${id}`)}
                  onChange={(next) => form.onChange(withValue(form.value, `${id}`, next))}
                  notes={form.notes}
                />
              ) : (
                cellsOf(settings, item.config)
              )}
              {cellsOf(readings, item.state)}
              {commands.map(([path, command]) => (
                <td key={path} class="command">
                  <CommandButton
                    module={module}
                    path={`${name}/${id}/${path}`}
                    command={command}
                    title={`${label}: ${t(command.title)}`}
                  />
                </td>
              ))}
              {editing && (
                <td>
                  <IconButton icon="bin" label={t("Remove {0}", label)} onClick={() => editing.askToRemove(item)} />
                </td>
              )}
            </tr>
          );
        })}
      </tbody>
    </table>
  );
}

const byId = (list: Tree[]): Tree => Object.fromEntries(list.map((config) => [config.id, config]));

/** One form for all rows, as an object by id, so that an edit stays with its item when the list changes. */
function EditableTable(props: ListProps): JSX.Element {
  const { collection, items } = props;
  const properties = Object.fromEntries(items.map(({ id }) => [id, collection.config as FieldSchema]));
  const stored = byId(items.map(({ config }) => config));
  const { values, discards, submit, actions } = useDraft(
    collection.path,
    { type: "object", properties },
    stored,
    async (shown) =>
      byId(
        await saveList(
          collection,
          items.map(({ id }) => shown[id] as Tree),
        ),
      ),
  );
  return (
    <form class="card" noValidate onSubmit={submit}>
      <Table key={discards} {...props} form={values} />
      {actions()}
    </form>
  );
}

/** One row for each item. */
export function ItemTable(props: ListProps): JSX.Element {
  if (props.editing && settingsIn(props.collection).length > 0) return <EditableTable {...props} />;
  return (
    <div class="card">
      <Table {...props} />
    </div>
  );
}
