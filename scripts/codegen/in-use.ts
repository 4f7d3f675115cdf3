import { isFlags, isPin, isTimeOfDay, isTimestamp } from "../schema/kinds.ts";
import { type Field, hasSavedHistory, hasValue, holds, isSecret, type ModuleModel } from "../schema/model.ts";
import { NOTICE } from "./cpp-module.ts";

/** Whether a setting, a value of state or an argument passes the test. */
function hasField(module: ModuleModel, test: (field: Field) => boolean): boolean {
  const commands = [module, ...module.collections].flatMap((areas) => areas.commands);
  return hasValue(module, test) || commands.some(({ args }) => holds(args, test));
}

const features: Record<string, (module: ModuleModel) => boolean> = {
  COLLECTIONS: ({ collections }) => collections.length > 0,
  ITEM_SECRETS: ({ config }) =>
    !!config && holds(config, (field) => field.type.kind === "array" && holds(field, isSecret)),
  LOGS: ({ logs }) => logs.length > 0,
  PERSIST: (module) => hasValue(module, ({ meta }) => meta.persist !== undefined),
  FLAGS: (module) => hasField(module, isFlags),
  PINS: ({ config }) => config !== undefined && holds(config, isPin),
  TIMESTAMPS: (module) => hasValue(module, isTimestamp),
  TIMES_OF_DAY: (module) => hasField(module, isTimeOfDay),
  SAVED_HISTORIES: (module) => hasValue(module, hasSavedHistory),
};

/** `espalier_in_use.h`: tells the library which features the schemas use, so that the compiler drops the others. */
export function inUseHeader(modules: readonly ModuleModel[]): string {
  const lines = Object.entries(features).map(
    ([name, isUsedBy]) => `#define ESPALIER_USES_${name} ${Number(modules.some(isUsedBy))}\n`,
  );
  return `${NOTICE}\n#pragma once\n\n${lines.join("")}`;
}
