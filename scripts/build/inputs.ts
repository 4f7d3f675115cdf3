// scripts/platformio/espalier_pio/stamp.py reads these marks too.
import { type BigIntStats, readdirSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";

/** What a path looked like: a file's size and times, a folder's names, or null where there was nothing. */
export type Mark = string | string[] | null;
export type Marks = Record<string, Mark>;

/** Matches no file, so the step runs again. */
export const UNSETTLED = "unsettled";

export function statOf(path: string): BigIntStats | undefined {
  try {
    return statSync(path, { bigint: true, throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export const isFile = (path: string): boolean => statOf(path)?.isFile() === true;

export function markOf(path: string, stats: BigIntStats | undefined = statOf(path)): Mark {
  if (!stats) return null;
  if (stats.isDirectory()) return readdirSync(path).sort();
  // The change time also catches a copy that kept the old time. Python cannot read it on Windows.
  return `${stats.size} ${stats.mtimeNs} ${process.platform === "win32" ? 0 : stats.ctimeNs}`;
}

export function areCurrent(marks: Marks): boolean {
  return Object.entries(marks).every(([path, mark]) => JSON.stringify(markOf(path)) === JSON.stringify(mark));
}

export type Skip = (path: string, name: string, isFolder: boolean) => boolean;

/** A path and all that lies under it, following links. */
export function tree(root: string, skip: Skip = () => false, above: readonly string[] = []): string[] {
  if (!statOf(root)?.isDirectory()) return [root];
  const real = realpathSync.native(root);
  if (above.includes(real)) return [];
  const inside = readdirSync(root, { withFileTypes: true }).flatMap((entry) => {
    const path = join(root, entry.name);
    const isFolder = entry.isDirectory() || (entry.isSymbolicLink() && statOf(path)?.isDirectory() === true);
    if (skip(path, entry.name, isFolder)) return [];
    return isFolder ? tree(path, skip, [...above, real]) : [path];
  });
  return [root, ...inside];
}

export const isToolFolder: Skip = (_, name, isFolder) => isFolder && (name === "node_modules" || name.startsWith("."));
