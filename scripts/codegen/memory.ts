import { type Field, itemId, type ModuleModel } from "../schema/model.ts";
import { UserError } from "../system/errors.ts";
import { integerType } from "./cpp-types.ts";
import { tapeBytesOf } from "./tape.ts";

// What the generated structs take in RAM. Padding counts: it can triple a size, and the core's offsets have 16 bits.

const MAX_AREA_BYTES = 32_768;

interface Layout {
  size: number;
  alignment: number;
}

const scalar = (size: number): Layout => ({ size, alignment: size });
const roundUp = (size: number, alignment: number): number => Math.ceil(size / alignment) * alignment;

function structOf(members: readonly Layout[]): Layout {
  const alignment = Math.max(1, ...members.map((member) => member.alignment));
  const end = members.reduce((offset, member) => roundUp(offset, member.alignment) + member.size, 0);
  return { size: roundUp(Math.max(1, end), alignment), alignment };
}

function valueLayout({ type }: Field): Layout {
  switch (type.kind) {
    case "number":
      return scalar(type.integer ? integerType(type).bytes : 8);
    case "string":
      return { size: type.capacity + 1, alignment: 1 };
    case "array": {
      const { size, alignment } = layoutOf(type.item);
      const order = type.collection ? [{ size: type.maxItems, alignment: 1 }] : [];
      return structOf([{ size: size * type.maxItems, alignment }, scalar(2), ...order]);
    }
    case "object":
      return structOf(type.members.map(layoutOf));
    default:
      return scalar(1);
  }
}

function layoutOf(field: Field): Layout {
  return field.optional || field.nullable ? structOf([valueLayout(field), scalar(1)]) : valueLayout(field);
}

function checkArea(what: string, fields: readonly (Field | undefined)[], buffer = 0): void {
  const bytes = structOf(fields.flatMap((field) => (field ? layoutOf(field) : []))).size + buffer;
  if (bytes <= MAX_AREA_BYTES) return;
  throw new UserError(
    `${what} would take ${bytes} bytes of RAM, and may take ${MAX_AREA_BYTES}`,
    "lower the .max() of arrays, strings and collections, or use utf8()",
  );
}

/** Refuses settings, state or a command that would take too much. */
export function checkMemory(modules: readonly ModuleModel[]): void {
  const all = (area: "config" | "state") => modules.map((module) => module[area]);
  const collections = modules.flatMap((module) => module.collections);
  const ofItems = collections.map(
    ({ list, state, max }): Field | undefined =>
      state && { ...list, type: { kind: "array", item: state, minItems: 0, maxItems: max } },
  );
  checkArea("the settings", [...all("config"), ...collections.map(() => itemId)]);
  checkArea("the state", [...all("state"), ...ofItems]);
  for (const module of modules) {
    const { name, logs } = module;
    for (const log of logs) checkArea(`the log ${name}/${log.name}`, [log.entry, log.entry]);
    for (const { path, args, result } of [module, ...module.collections].flatMap(({ commands }) => commands)) {
      checkArea(`the command ${[name, ...path].join("/")} and its request`, [args, result], tapeBytesOf(args));
    }
  }
}
