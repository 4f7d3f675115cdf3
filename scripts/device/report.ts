// Outcomes as text for people.

import type { Json } from "../schema/model.ts";
import { formatSize } from "../system/sizes.ts";
import { type Change, withLabel } from "./changes.ts";
import type { Failure, Outcome } from "./outcome.ts";

/** Text from a device cannot steer the terminal. */
export const plain = (text: string): string => text.replace(/[^\P{Cc}\n\t]/gu, "\uFFFD");

export const indented = (text: string): string => text.replace(/^/gm, "  ");

const removals = (changes: readonly Change[] = []): number => changes.filter(({ item }) => item === "removed").length;

function formatRemovals(count: number, isPlan: boolean): string {
  const [items, were, their] = count === 1 ? ["1 item", "was", "its"] : [`${count} items`, "were", "their"];
  return `${items} ${isPlan ? "will be" : were} removed, with ${their} state and history`;
}

function formatChange(change: Change, isPlan: boolean): string {
  const { item, from, to } = change;
  const path = withLabel(change);
  if (item === "removed") return `${path}: ${isPlan ? "will be removed" : "removed"}`;
  if (item === "added") return `${path}: new, ${JSON.stringify(to)}`;
  const [before, after] = [from, to].map((value?: Json) => JSON.stringify(value) ?? "(none)");
  const hidden = (text = ""): string =>
    text
      .replace(/^\{"set":true\}$/, "(hidden)")
      .replace(/^\{"set":false\}$/, "(empty)")
      .replace(/^\{"env":"(\w+)"\}$/, "$$$1");
  return `${path}: ${item ? "order " : ""}${hidden(before)} -> ${hidden(after)}`;
}

/** What was or would be done to a device. */
export function formatChanges({ name, status, changes = [], files = [], restart, warnings = [] }: Outcome): string {
  const lines = [
    ...files.map((file) => `${file.path}: ${file.new ? "new" : "other content"}, ${formatSize(file.size)}`),
    ...changes.map((change) => formatChange(change, status === "differs")),
    ...(removals(changes) > 0 ? [`warning: ${formatRemovals(removals(changes), status === "differs")}`] : []),
    ...(restart ? [status === "differs" ? "needs a restart" : "restarted"] : []),
    ...warnings.map((warning) => `warning: ${warning}`),
  ];
  return [`${name}: ${status}`, ...lines.map(indented)].join("\n");
}

export function formatFailure({ file, line, path, message, fix }: Failure, where = ""): string {
  const problem = [file && `${file}:${line}`, path, message].filter(Boolean).join(": ");
  return `error: ${problem}${where && `\n  on ${where}`}\n  fix: ${fix}`;
}

/** Each error once, with the devices that it came from. */
export function formatFailures(outcomes: readonly Outcome[]): string[] {
  const groups = new Map<string, { failure: Failure; names: string[] }>();
  for (const { name, errors = [] } of outcomes) {
    for (const failure of errors) {
      const group = groups.get(formatFailure(failure)) ?? { failure, names: [] };
      group.names.push(name);
      groups.set(formatFailure(failure), group);
    }
  }
  return [...groups.values()]
    .sort((a, b) => (a.failure.line ?? 0) - (b.failure.line ?? 0))
    .map(({ failure, names }) => {
      const more = names.length > 6 ? ` and ${names.length - 6} more` : "";
      return formatFailure(failure, names.slice(0, 6).join(", ") + more);
    });
}

export function formatSummary(outcomes: readonly Outcome[]): string {
  const counts = new Map<string, number>();
  for (const { status } of outcomes) counts.set(status, (counts.get(status) ?? 0) + 1);
  const parts = [...counts].map(
    ([status, count]) => `${count} ${status === "differs" && count > 1 ? "differ" : status}`,
  );
  const removed = removals(outcomes.flatMap(({ changes = [] }) => changes));
  const warning = removed > 0 ? `; ${formatRemovals(removed, counts.has("differs"))}` : "";
  return `${outcomes.length} devices: ${parts.join(", ")}${warning}`;
}
