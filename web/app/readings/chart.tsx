import { schema } from "virtual:espalier/forms";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { FieldSchema, ModuleName } from "../../client/index.ts";
import { valueAt } from "../../client/paths.ts";
import { live } from "../device/connection.ts";
import { locale, t } from "../ui/texts.ts";
import { formatDuration, formatNumber, formatValue } from "./format.ts";
import { DAY_MS, marksFor, timeMarksFor } from "./scale.ts";

type Point = [x: number, y: number];

/** The stretches between gaps. */
function runsOf(points: (Point | undefined)[]): Point[][] {
  const runs: Point[][] = [[]];
  for (const point of points) point ? runs.at(-1)?.push(point) : runs.push([]);
  return runs.filter((run) => run.length > 0);
}

function fieldAt(module: ModuleName, path: string): FieldSchema {
  const [, collection = "", inner = path] = /^([^/]+)\/\d+\/(.+)/.exec(path) ?? [];
  const { state } = schema[module]?.collections?.[collection] ?? schema[module] ?? {};
  return valueAt(state?.properties, inner.replaceAll("/", "/properties/")) as FieldSchema;
}

function formatMark(time: number, step: number): string {
  const date = new Date(time);
  if (step >= DAY_MS || (step >= 3_600_000 && date.getHours() === 0))
    return date.toLocaleDateString(locale, { month: "short", [step > 60 * DAY_MS ? "year" : "day"]: "numeric" });
  return date.toLocaleTimeString(locale, { timeStyle: step < 60_000 ? "medium" : "short" });
}

/** The history of a number in the state, such as `<Chart module="heating" path="hc1/flow" />` or "zones/3/flow". */
export function Chart({ module, path }: { module: ModuleName; path: string }): JSX.Element {
  const { samples: all = [], interval = 0, time = 0 } = live.use().history[`${module}/${path}`] ?? {};
  const [pointer, setPointer] = useState<number>();
  const field = fieldAt(module, path);
  const samples = all.slice(all.findIndex((sample) => sample !== null));
  const values = samples.filter((sample) => sample !== null);
  const last = samples.length - 1;
  if (last < 1 || values.length === 0) return <div class="chart empty">{t("No history yet")}</div>;

  const [low, high] = [Math.min(...values), Math.max(...values)];
  const { marks, step } = marksFor(low, high, field.step ?? (field.type.includes("integer") ? 1 : 0));
  const [top = 1] = marks;
  const yOf = (value: number): number => ((top - value) / step / (marks.length - 1)) * 100;
  const points = samples.map((sample, i): Point | undefined =>
    sample === null ? undefined : [(i / last) * 100, yOf(sample)],
  );
  const runs = runsOf(points);
  const span = formatDuration(last * interval);
  const index = Math.round((pointer ?? 1) * last);
  const [x, y] = points[index] ?? [];
  // A day's sample is taken at its end, and stands at its start, where the axis has its date.
  const isDaily = field.persist && interval === DAY_MS;
  const start = time - (last + (isDaily ? 1 : 0)) * interval;
  const times = timeMarksFor(start, start + last * interval, interval);
  const xOf = (mark: number): number => ((mark - start) / interval / last) * 100;
  const taken = new Date(start + index * interval + (isDaily ? DAY_MS / 2 : 0)).toLocaleString(locale, {
    dateStyle: last * interval < DAY_MS ? undefined : "medium",
    timeStyle: isDaily ? undefined : interval < 60_000 ? "medium" : "short",
  });
  const track = ({ clientX, currentTarget }: PointerEvent): void => {
    const { left, width } = (currentTarget as Element).getBoundingClientRect();
    setPointer(Math.min(1, Math.max(0, (clientX - left) / width)));
  };
  const summary = t(
    "{0} over {1}: from {2} to {3}",
    t(field.title),
    span,
    ...[low, high].map((v) => formatValue(field, v)),
  );
  return (
    <div class="chart" role="img" aria-label={summary}>
      <div class="marks">
        {marks.map((mark) => (
          <span key={mark}>{formatNumber(mark, step)}</span>
        ))}
      </div>
      <div class="plot" onPointerDown={track} onPointerMove={track} onPointerLeave={() => setPointer(undefined)}>
        <svg viewBox="0 0 100 100" preserveAspectRatio="none" aria-hidden="true">
          <path class="grid" d={marks.map((mark) => `M0 ${yOf(mark)}H100`).join("")} />
          <path class="grid" d={times.marks.map((mark) => `M${xOf(mark)} 0V104`).join("")} />
          <path class="area" d={runs.map((run) => `M${run[0]?.[0]} 100L${run}V100`).join("")} />
          <path class="line" d={runs.map((run) => `M${run}h0`).join("")} />
        </svg>
        {x !== undefined && <i style={{ left: `${x}%`, top: `${y}%` }} />}
        {x !== undefined && pointer !== undefined && (
          <span style={{ left: `${x}%`, translate: `${-x}%` }}>
            <b>{formatValue(field, samples[index])}</b> {taken}
          </span>
        )}
      </div>
      <div class="times">
        {times.marks.map((mark, position) => (
          <span key={position} style={{ left: `${xOf(mark)}%` }}>
            {formatMark(mark, times.step)}
          </span>
        ))}
      </div>
    </div>
  );
}
