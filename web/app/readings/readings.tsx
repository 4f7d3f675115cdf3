import { usesPickers, usesShowIf, usesTables } from "virtual:espalier/forms";
import type { JSX } from "preact";
import type { FieldSchema, ModuleName } from "../../client/index.ts";
import { valueAt } from "../../client/paths.ts";
import { useDeviceState } from "../device/hooks.ts";
import { membersOf, shownMembersOf } from "../modules/fields.ts";
import type { Module } from "../modules/modules.ts";
import { isShown } from "../modules/show-if.ts";
import { t } from "../ui/texts.ts";
import { Chart } from "./chart.tsx";
import { formatValue } from "./format.ts";

interface ReadingsProps {
  field: FieldSchema | undefined;
  value: unknown;
  /** The settings' group of the same name, which has the title of both. */
  twin?: FieldSchema;
  /** Where in the device's state this is, for charts. */
  module?: string;
  prefix?: string;
}

export function Value({ field, value }: { field: FieldSchema; value: unknown }): JSX.Element {
  const text = formatValue(field, value);
  if (typeof value === "boolean") return <span class={value ? "badge on" : "badge"}>{text}</span>;
  return (
    <>
      {usesPickers && field.format === "color" && value && (
        <i class="swatch" style={{ backgroundColor: String(value) }} />
      )}
      {text}
    </>
  );
}

function Table({ title, item, rows }: { title: string; item: FieldSchema; rows: unknown[] }): JSX.Element {
  const columns = membersOf(item);
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
    <div class="table" tabIndex={0}>
      <table>
        <caption>{title}</caption>
        <thead>
          <tr>
            {columns.map(([name, column]) => (
              <th key={name}>{t(column.title)}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, index) => (
            <tr key={index}>
              {columns.map(([name, column]) => (
                <td key={name}>
                  {(!usesShowIf || isShown(item, name, row)) && <Value field={column} value={valueAt(row, name)} />}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

/** The members of an object, to be read. */
export function Readings({ field, value: tree, twin, module, prefix = "" }: ReadingsProps): JSX.Element {
  const readings = shownMembersOf(field, tree).map(([name, member]) => {
    const value = valueAt(tree, name);
    const other = twin?.properties?.[name];
    const title = t((other ?? member).title);
    if (member.properties && value) {
      return (
        <div key={name} class="group">
          <h3>{title}</h3>
          <Readings field={member} value={value} twin={other} module={module} prefix={`${prefix}${name}/`} />
        </div>
      );
    }
    if (usesTables && member.items?.properties && Array.isArray(value) && value.length > 0)
      return <Table key={name} title={title} item={member.items} rows={value} />;
    const charted = module && member.history;
    return (
      <dl key={name} class={charted ? "charted" : "row"}>
        <dt>
          {title}
          {member.description && <small>{t(member.description)}</small>}
        </dt>
        <dd>
          <Value field={member} value={value} />
        </dd>
        {charted && (
          <dd>
            <Chart module={module as ModuleName} path={prefix + name} />
          </dd>
        )}
      </dl>
    );
  });
  return <>{readings}</>;
}

export function ModuleReadings({ module: { name, state, config } }: { module: Module }): JSX.Element {
  return <Readings field={state} value={useDeviceState(name as ModuleName)} twin={config} module={name} />;
}
