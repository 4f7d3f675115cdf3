import type { Json } from "../schema/model.ts";
import { messageOf, UserError } from "../system/errors.ts";
import { FileFault } from "../system/file-fault.ts";
import type { Change } from "./changes.ts";
import { Refusal } from "./connection.ts";
import type { FileChange } from "./files.ts";
import type { Device } from "./selection.ts";

export interface Failure {
  message: string;
  fix: string;
  /** Of the setting or the device's file. */
  path?: string;
  /** For a device's refusal. */
  status?: number;
  code?: string;
  /** For a mistake in the fleet file. */
  file?: string;
  line?: number;
}

/** What became of one device. `--json` prints these. */
export interface Outcome {
  name: string;
  url: string;
  status: "ok" | "unchanged" | "differs" | "changed" | "skipped" | "failed";
  result?: Json;
  changes?: Change[];
  files?: { path: string; size: number; new: boolean }[];
  restart?: boolean;
  warnings?: string[];
  errors?: Failure[];
}

export const outcomeFor = ({ name, connection }: Device): Outcome => ({ name, url: connection.origin, status: "ok" });

export const describeFiles = (changes: readonly FileChange[]): NonNullable<Outcome["files"]> =>
  changes.map(({ file, oldSize }) => ({ path: file.path, size: file.content.length, new: oldSize === undefined }));

export function failuresOf(error: unknown): Failure[] {
  if (error instanceof AggregateError) return error.errors.flatMap(failuresOf);
  if (error instanceof Refusal)
    return [{ status: error.status, code: error.code, message: error.reason, path: error.path, fix: error.fix }];
  if (error instanceof FileFault) {
    const { file, line } = error.place;
    return [{ file, line, path: error.field, message: error.reason, fix: error.fix }];
  }
  if (error instanceof UserError) return [{ message: error.problem, fix: error.fix }];
  if (process.env.ESPALIER_DEBUG) console.error(error);
  return [{ message: messageOf(error), fix: "check that it runs Espalier, or report a run with ESPALIER_DEBUG=1" }];
}
