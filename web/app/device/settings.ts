import type { Tree } from "../../client/paths.ts";
import { valueAt } from "../../client/paths.ts";
import { live } from "./connection.ts";

export interface Version {
  value: Tree;
  etag: string;
}

/** The answer to a write stands in for the pushed version that it replaces, until the next is pushed. */
const successors = new WeakMap<Version, Version>();

const pushedOf = (module: string): Version | undefined => valueAt(live.value.config, module) as Version | undefined;

export function settingsOf(module: string): Version {
  const pushed = pushedOf(module);
  return pushed ? (successors.get(pushed) ?? pushed) : { value: {}, etag: "" };
}

/** Runs a write, and shows its result without waiting for the push. */
export async function saveSettings(module: string, write: () => Promise<unknown>): Promise<Version> {
  const [pushedBefore, { etag }] = [pushedOf(module), settingsOf(module)];
  const saved = (await write()) as Version;
  // The push of the write before may have come in the meantime.
  const pushed = pushedOf(module)?.etag === etag ? pushedOf(module) : pushedBefore;
  if (pushed) successors.set(pushed, saved);
  live.set({ ...live.value });
  return saved;
}
