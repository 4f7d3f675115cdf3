import { readFileSync } from "node:fs";
import { join } from "node:path";

/** Where the Vite plugin lists, in a built app, the files whose names hold a hash of their content. */
export const HASHED_LIST = ".vite/espalier.json";

const BUNDLER_FOLDER = /\/(assets|static|_app|_astro|_next|_nuxt)\//;

export function readHashedList(webDir: string): Set<unknown> {
  try {
    return new Set(JSON.parse(readFileSync(join(webDir, HASHED_LIST), "utf8")).hashed);
  } catch {
    return new Set();
  }
}

/** Words, abbreviations and numbers. A name that a person chose has few of them, and a hash has many. */
function countParts(text: string): number {
  return text.match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+/g)?.length ?? 0;
}

/**
 * Whether a name has a bundler's content hash in it. In doubt it has none: a miss costs a request that
 * answers 304, but a wrong guess leaves a stale file in browsers for a year.
 */
export function looksHashed(path: string): boolean {
  const isCode = /\.(m?js|css)$/.test(path);
  if (/\.html?$/i.test(path) || !(isCode || BUNDLER_FOLDER.test(path))) return false;
  const stem = path.slice(path.lastIndexOf("/") + 1).replace(/(\.chunk|\.min)?\.\w+$/, "");

  const hex = /[-.]([\da-f]{8}|[\da-f]{10}|[\da-f]{16,})$/.exec(stem)?.[1];
  if (hex) return countParts(hex) >= (isCode ? 3 : 4) && !/^\d+(feb|dec)\d+$/.test(hex);

  const mixed = /[-.]([\w-]{8})$/.exec(stem)?.[1];
  if (!mixed || !/[a-z]/.test(mixed) || !/[A-Z]/.test(mixed) || /esp/i.test(mixed)) return false;
  const isViteEntry = isCode && path.startsWith(`/assets/index-${mixed}.`);
  return countParts(mixed) >= (isViteEntry ? 2 : isCode ? 4 : 5);
}
