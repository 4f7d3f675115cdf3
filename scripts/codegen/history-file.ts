import { childrenOf, type Field, hasSavedHistory, MAX_ID, type ModuleModel, persistSeconds } from "../schema/model.ts";
import { sum } from "../system/sizes.ts";
import type { RecordedFiles } from "./log-files.ts";

// How large the file of espalier/live/history_file.cpp gets.

/** Its name in the build's report. */
export const HISTORIES = "histories";

const SAMPLES_PER_LINE = 32;
const SLACK = 3000;
/** The four numbers after the path, and the checksum. */
const LINE_BYTES = 44;
/** A float such as -1.2345678e-12, and its space. */
const SAMPLE_BYTES = 15;

type Saved = { field: Field; path: string };

function savedIn(field: Field | undefined, path: string): Saved[] {
  if (!field) return [];
  if (hasSavedHistory(field)) return [{ field, path }];
  return childrenOf(field).flatMap((child) => savedIn(child, `${path}/${child.name}`));
}

const bytesOf = ({ path }: Saved, samples: number): number =>
  Math.ceil(samples / SAMPLES_PER_LINE) * (path.length + LINE_BYTES) + samples * SAMPLE_BYTES;

/** The file after its last append, and the one that then replaces it. Nothing without a saved history. */
export function historyFilesOf(modules: readonly ModuleModel[]): RecordedFiles[] {
  const all = modules.flatMap(({ name, state, collections }) => [
    ...savedIn(state, name),
    ...collections.flatMap((items) =>
      Array.from({ length: items.max }, () => savedIn(items.state, `${name}/${items.name}/${MAX_ID}`)).flat(),
    ),
  ]);
  if (all.length === 0) return [];
  const whole = sum(all, (saved) => bytesOf(saved, saved.field.meta.history ?? 0));
  const appended = sum(all, (saved) => {
    const { history = 0, historyInterval = 10 } = saved.field.meta;
    return bytesOf(saved, Math.min(history, Math.ceil(persistSeconds(saved.field) / historyInterval)));
  });
  return [{ path: HISTORIES, sizes: [2 * whole + SLACK + appended, whole] }];
}
