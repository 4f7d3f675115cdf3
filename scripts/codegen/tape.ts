import type { Field, ModuleModel } from "../schema/model.ts";
import { descendantsOf, treeOf } from "./tree.ts";

// The size of the buffer that holds the body of a call to a single value or a command (espalier/calls/tape.h).

/** Room in a call's body for the names around its value. */
const ENVELOPE_BYTES = 192;
/** A larger setting can only be written through /api/config, which streams it. */
const MAX_SINGLE_VALUE_BYTES = 1024;

/** The most that a value takes on the tape. */
export function tapeBytesOf({ type }: Field): number {
  if (type.kind === "object")
    return type.members.reduce((sum, member) => sum + member.name.length + 2 + tapeBytesOf(member), 2);
  if (type.kind === "array") return 2 + type.maxItems * tapeBytesOf(type.item);
  if (type.kind === "enum") return 4 + Math.max(...type.options.map((option) => Buffer.byteLength(option)));
  return type.kind === "string" ? Math.max(type.capacity + 4, 8) : 9;
}

export const outgrowsTape = (setting: Field): boolean => tapeBytesOf(setting) > MAX_SINGLE_VALUE_BYTES;

export function tapeSize(modules: readonly ModuleModel[]): number {
  const needs = modules
    .flatMap((module) => [module, ...module.collections])
    .flatMap((areas) => descendantsOf(treeOf(areas)))
    .map((node) => {
      if (node.kind === "command") return tapeBytesOf(node.command.args);
      return node.kind === "config" ? Math.min(tapeBytesOf(node.field), MAX_SINGLE_VALUE_BYTES) : 0;
    });
  return ENVELOPE_BYTES + Math.max(ENVELOPE_BYTES, ...needs);
}
