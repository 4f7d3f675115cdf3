import type { Field, LogModel, ModuleModel } from "../schema/model.ts";
import { sum } from "../system/sizes.ts";

/** Files that the device writes by itself, at their largest. */
export interface RecordedFiles {
  /** As in "garden/runs". */
  path: string;
  sizes: number[];
}

/** A line's number, time and checksum, with their spaces and the line feed. */
const FRAME_BYTES = 10 + 1 + 13 + 1 + 1 + 8 + 1;
const LONGEST_DOUBLE = "-0.0000012345678901234567".length;
const LONGEST_ESCAPE = "\\u0001".length;

function longestJson({ type }: Field): number {
  switch (type.kind) {
    case "boolean":
      return "false".length;
    case "enum":
      return Math.max(...type.options.map((option) => Buffer.byteLength(JSON.stringify(option))));
    case "number": {
      const bounds = [type.min?.value ?? Number.MIN_SAFE_INTEGER, type.max?.value ?? Number.MAX_SAFE_INTEGER];
      return type.integer ? Math.max(...bounds.map((bound) => String(bound).length)) : LONGEST_DOUBLE;
    }
    case "string":
      return 2 + (type.format ? type.capacity : LONGEST_ESCAPE * Math.min(type.maxLength, type.capacity));
    case "array":
      return 2 + type.maxItems * (Math.max("null".length, longestJson(type.item)) + 1);
    case "object":
      return 1 + sum(type.members, (member) => member.name.length + 4 + Math.max("null".length, longestJson(member)));
  }
}

function fileSizes({ keep, entry }: LogModel): number[] {
  const full = keep * (FRAME_BYTES + longestJson(entry));
  return [full, full];
}

export const logFilesOf = (modules: readonly ModuleModel[]): RecordedFiles[] =>
  modules.flatMap(({ name, logs }) => logs.map((log) => ({ path: `${name}/${log.name}`, sizes: fileSizes(log) })));
