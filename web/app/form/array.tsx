import { usesLists } from "virtual:espalier/forms";
import type { ComponentType, JSX } from "preact";
import { useRef } from "preact/hooks";
import type { FieldSchema } from "../../client/index.ts";
import { valueAt, withValue } from "../../client/paths.ts";
import { initialOf, isGroup, kindOf, membersOf } from "../modules/fields.ts";
import { fitRow } from "../modules/items.ts";
import { formatValue } from "../readings/format.ts";
import { Summary } from "../readings/summary.tsx";
import { IconButton } from "../ui/icon.tsx";
import { ItemCard } from "../ui/item-card.tsx";
import { moved, useReordering } from "../ui/reorder.tsx";
import { t } from "../ui/texts.ts";
import type { FieldProps, ValueProps } from "./props.ts";

/** They hold arrays in their turn, so importing them would be a cycle. */
interface Inner {
  Field: ComponentType<FieldProps>;
  Members: ComponentType<ValueProps>;
}

interface ElementProps extends FieldProps, Inner {
  gripFor: (label: string, name?: string) => JSX.Element | undefined;
  remove?: () => void;
  isNew: boolean;
}

/** What is wrong with an element of an array as a whole. */
function RowError({ text }: { text: string | undefined }): JSX.Element | null {
  if (!text) return null;
  return (
    <p class="error" role="alert">
      {text}
    </p>
  );
}

/** A cell for each member of an object. Their labels are for screen readers, as the table has a head. */
export function Cells(props: FieldProps & Pick<Inner, "Field">): JSX.Element {
  const { Field, field, title, path, value, onChange, notes } = props;
  const cells = membersOf(field).map(([name, member], index) => (
    <td key={name}>
      <Field
        field={member}
        title={`${title}: ${t(member.title)}`}
        path={`${path}/${name}`}
        value={valueAt(value, name)}
        onChange={(next) => onChange(withValue(value, name, next))}
        notes={notes}
      />
      {index === 0 && <RowError text={notes.errors.get(path)} />}
    </td>
  ));
  return <>{cells}</>;
}

function Row(props: ElementProps): JSX.Element {
  const { Field, field, title, path, gripFor, remove } = props;
  return (
    <tr>
      {usesLists && <td>{gripFor(title, field.properties && path)}</td>}
      {usesLists && field.properties ? (
        <Cells {...props} />
      ) : (
        <td>
          <Field {...props} />
        </td>
      )}
      <td>{remove && <IconButton icon="bin" label={t("Remove {0}", title)} onClick={remove} />}</td>
    </tr>
  );
}

/** An object is titled by its first text, as an item of a collection is by its label. */
const isName = (field: FieldSchema): boolean =>
  kindOf(field) === "string" && !field.secret && !field.enum && (!field.format || field.format === "hostname");

function Card(props: ElementProps): JSX.Element {
  const { Field, Members, field, title, path, value, notes, gripFor, remove, isNew } = props;
  const [naming] = membersOf(field).find(([, member]) => isName(member)) ?? [];
  const label = String((naming && valueAt(value, naming)) ?? "").trim() || title;
  const summary = field.properties ? (
    <Summary config={field} configValue={value} label={naming} />
  ) : (
    <small class="summary">{formatValue(field, value)}</small>
  );
  return (
    <ItemCard label={label} summary={summary} grip={gripFor(label)} name={path} startsOpen={isNew} keepsBody>
      {isGroup(field) ? <Members {...props} /> : <Field {...props} />}
      {isGroup(field) && <RowError text={notes.errors.get(path)} />}
      {remove && (
        <div class="actions">
          <button type="button" class="remove" aria-label={t("Remove {0}", label)} onClick={remove}>
            {t("Remove")}
          </button>
        </div>
      )}
    </ItemCard>
  );
}

let lastKey = 0;

/** The elements of a plain array: rows of a table if they are short, and else cards. */
export function Elements(props: FieldProps & Inner): JSX.Element {
  const { field, title, path, value, onChange } = props;
  const element = { unit: field.unit, ...(field.items as FieldSchema) };
  const values: unknown[] = Array.isArray(value) ? value : [];
  const { minItems = 0, maxItems = 0 } = field;
  const adder = useRef<HTMLButtonElement>(null);
  const list = useRef<HTMLOListElement & HTMLTableSectionElement>(null);
  // Controls remember things, so each has to stay with its value.
  const keys = useRef<number[]>([]);
  keys.current = values.map((_, index) => keys.current[index] ?? ++lastKey);
  const added = useRef(0);
  const rearrange = (change: <T>(all: T[]) => T[]): void => {
    keys.current = change(keys.current);
    onChange(change(values));
  };
  const reordering = usesLists
    ? useReordering(values.length, (from, to) => rearrange((all) => moved(all, from, to)))
    : undefined;
  const remove = (index: number): void => {
    rearrange((all) => all.filter((_, other) => other !== index));
    adder.current?.focus();
  };
  const isFull = values.length >= maxItems;
  const add = (): void => {
    if (isFull) return;
    added.current = keys.current[values.length] = ++lastKey;
    onChange([...values, initialOf(element)]);
    setTimeout(() => list.current?.lastElementChild?.querySelector<HTMLElement>("input,select,textarea")?.focus());
  };

  const columns = membersOf(element);
  const isShort = usesLists && isGroup(element) && fitRow(columns.map(([, member]) => member));
  const hasCards = usesLists && !isShort && (element.properties || element.items);
  const Element = hasCards ? Card : Row;
  const elements = values.map((entry, index) => (
    <Element
      {...props}
      key={keys.current[index]}
      field={element}
      marked
      title={`${element.title ? t(element.title) : title} ${index + 1}`}
      path={`${path}/${index}`}
      value={entry}
      onChange={(next) => onChange(values.map((old, other) => (other === index ? next : old)))}
      gripFor={(label, name) => reordering?.gripAt(index, label, name)}
      remove={values.length > minItems ? () => remove(index) : undefined}
      isNew={keys.current[index] === added.current}
    />
  ));
  return (
    <>
      {values.length > 0 &&
        (hasCards ? (
          <ol class="items" ref={list}>
            {elements}
          </ol>
        ) : (
          <table class="rows" aria-label={title}>
            {!isShort && element.description && <caption>{t(element.description)}</caption>}
            {isShort && (
              <thead>
                <tr>
                  <td />
                  {columns.map(([name, member]) => (
                    <th key={name}>{t(member.title)}</th>
                  ))}
                  <td />
                </tr>
              </thead>
            )}
            <tbody ref={list}>{elements}</tbody>
          </table>
        ))}
      {minItems < maxItems && (
        <div class="adder">
          <button type="button" ref={adder} aria-label={t("Add to {0}", title)} aria-disabled={isFull} onClick={add}>
            {t("Add")}
          </button>
          <small>{t("{0} of {1}", values.length, maxItems)}</small>
        </div>
      )}
      {reordering?.announcer}
    </>
  );
}
