import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { FieldSchema } from "../../client/index.ts";
import { valueAt } from "../../client/paths.ts";
import { isAdmin, live } from "../device/connection.ts";
import { kindOf, shownMembersOf } from "../modules/fields.ts";
import { locale, t } from "../ui/texts.ts";
import { formatValue } from "./format.ts";

const MOST_FACTS = 3;

type Leaf = [field: FieldSchema, value: unknown];

function leavesOf(group: FieldSchema | undefined, tree: unknown, except?: string): Leaf[] {
  return shownMembersOf(group, tree).flatMap(([name, field]): Leaf[] => {
    const value = valueAt(tree, name);
    if (name === except || field.secret || value == null || value === "" || Number.isNaN(value)) return [];
    return field.properties ? leavesOf(field, value) : [[field, value]];
  });
}

const hasRef = (field: FieldSchema | undefined): boolean =>
  Boolean(field?.ref ?? field?.items?.ref) || Object.values(field?.properties ?? {}).some(hasRef);

const isSwitch = ([field]: Leaf): boolean => kindOf(field) === "boolean";

const isSchedule = ([{ format }]: Leaf): boolean => ["time-of-day", "time", "weekdays"].includes(format ?? "");
/** With its title, it would fill the line. */
const isLong = ([{ format }]: Leaf): boolean => format === "timestamp";

/** Without their titles, two values of one unit could not be told apart. */
const isFirstOfUnit = ([{ unit }]: Leaf, index: number, all: Leaf[]): boolean =>
  !unit || all.findIndex(([other]) => other.unit === unit) === index;

/** The state, and when and on what the item runs. The other settings stand in for a state that has nothing to say. */
function chosenFrom(readings: Leaf[], settings: Leaf[]): Leaf[] {
  const schedule = settings.filter(isSchedule).slice(0, MOST_FACTS - 1);
  const values = [
    ...readings.filter((leaf) => !isSwitch(leaf) && !isLong(leaf)).filter(isFirstOfUnit),
    ...settings.filter(([{ ref }]) => ref && schedule.length > 0),
  ];
  if (values.length + schedule.length > 0) return [...values.slice(0, MOST_FACTS - schedule.length), ...schedule];
  return [...settings, ...readings].filter((leaf) => !isSwitch(leaf)).slice(0, MOST_FACTS);
}

/** A value alone where it tells what it is, and else after its title. */
function factOf([field, value]: Leaf): string {
  const list = Array.isArray(value) ? value : undefined;
  if (list && field.items?.properties) return `${t(field.title)}: ${list.length}`;
  const isBare =
    list?.length === 0 ||
    (typeof value === "number" && !field.unit && !field.ref && !field.labels && field.format !== "gpio");
  return (isBare || value === false ? `${t(field.title)}: ` : "") + formatValue(field, value);
}

interface SummaryProps {
  state?: FieldSchema;
  stateValue?: unknown;
  config?: FieldSchema;
  configValue?: unknown;
  /** The setting that is shown as the item's title. */
  label?: string;
}

function lineOf({ state, stateValue, config, configValue, label }: SummaryProps): JSX.Element {
  const [readings, settings] = [leavesOf(state, stateValue), leavesOf(config, configValue, label)];
  const lamps = readings.filter(isSwitch);
  const lit = lamps.filter(([, value]) => value);
  const switched = settings.filter((leaf) => isSwitch(leaf) && leaf[1] !== (leaf[0].default ?? false));
  const hasSchedule = settings.some(isSchedule);
  // A badge takes the room of two values. A schedule gets a line of its own where room is short.
  const facts = chosenFrom(readings, settings)
    .slice(0, lit.length > 0 && !hasSchedule ? 1 : undefined)
    .map(factOf);
  const [firstLamp] = lamps;
  return (
    <span class={hasSchedule ? "summary schedule" : "summary"}>
      {switched.map((leaf, index) => (
        <span key={index} class={leaf[1] ? "badge" : "badge off"}>
          {leaf[1] ? t(leaf[0].title) : leaf[0].title === "Enabled" ? t("Off") : factOf(leaf)}{" "}
        </span>
      ))}
      {facts.length > 0 && <small>{facts.join(" · ")} </small>}
      {lit.map(([{ title }], index) => (
        <span key={index} class="badge on">
          {t(title)}{" "}
        </span>
      ))}
      {firstLamp && lit.length === 0 && <i role="img" aria-label={factOf(firstLamp)} title={factOf(firstLamp)} />}
    </span>
  );
}

/**
 * An item on one line. A boolean in its state is a badge while it holds, and a switch is named when it is not at its
 * default. A few other values follow.
 */
export function Summary(props: SummaryProps): JSX.Element {
  const { state, stateValue, config, configValue } = props;
  // Formatting is slow, and a push renders every line. A ref's label can change with any setting.
  const labels = hasRef(state) || hasRef(config) ? live.value : undefined;
  return useMemo(() => lineOf(props), [state, stateValue, configValue, labels, isAdmin(), locale]);
}
