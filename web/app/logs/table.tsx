import { usesShowIf } from "virtual:espalier/forms";
import type { JSX } from "preact";
import type { FieldSchema } from "../../client/index.ts";
import { valueAt } from "../../client/paths.ts";
import { live } from "../device/connection.ts";
import { kindOf, membersOf } from "../modules/fields.ts";
import { isShown } from "../modules/show-if.ts";
import { formatValue } from "../readings/format.ts";
import { locale, t } from "../ui/texts.ts";
import type { Entry } from "./pages.ts";

/** A date and a time, which a narrow screen puts on two lines. An entry without a time has its number. */
function Moment({ seq, time }: Entry): JSX.Element {
  if (time === null) return <span class="muted">{t("No. {0}", seq)}</span>;
  const date = new Date(time);
  const year = date.getFullYear() === new Date().getFullYear() ? undefined : "numeric";
  return (
    <time dateTime={date.toISOString()}>
      <span>{date.toLocaleDateString(locale, { day: "numeric", month: "short", year })}</span>{" "}
      <span>{date.toLocaleTimeString(locale)}</span>
    </time>
  );
}

const isQuantity = (field: FieldSchema): boolean =>
  /^(number|integer)$/.test(kindOf(field) ?? "") && !field.ref && !field.format && !field.labels;

export function EntryTable(props: { title: string; field: FieldSchema; entries: Entry[] }): JSX.Element {
  live.use(); // for the labels of items
  const { title, field, entries } = props;
  const columns = membersOf(field);
  const classOf = (column: FieldSchema) => (isQuantity(column) ? "quantity" : undefined);
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a wide table scrolls, by keyboard too
    <section class="table" tabIndex={0} aria-label={title}>
      <table>
        <thead>
          <tr>
            <th>{t("When")}</th>
            {columns.map(([name, column]) => (
              <th key={name} class={classOf(column)}>
                {t(column.title)}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {entries.map((entry) => (
            <tr key={entry.seq}>
              <td>
                <Moment {...entry} />
              </td>
              {columns.map(([name, column]) => (
                <td key={name} class={classOf(column)}>
                  {(!usesShowIf || isShown(field, name, entry)) && formatValue(column, valueAt(entry, name))}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}
