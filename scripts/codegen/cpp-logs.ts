import { crc32 } from "node:zlib";
import { isTimestamp } from "../schema/kinds.ts";
import type { LogModel } from "../schema/model.ts";
import { UserError } from "../system/errors.ts";
import type { CppConstants } from "./cpp-constants.ts";
import { fieldTable, logRows } from "./cpp-fields.ts";
import type { CppModule } from "./cpp-module.ts";
import { memberName, pascalCase } from "./cpp-names.ts";

/** `EntryLog::kMaxLogs` */
const MAX_LOGS = 16;

interface PlacedLog {
  cpp: CppModule;
  module: number;
  log: LogModel;
  path: string;
}

const logsOf = (modules: readonly CppModule[]): PlacedLog[] =>
  modules.flatMap((cpp, module) =>
    cpp.model.logs.map((log) => ({ cpp, module, log, path: `${cpp.model.name}/${log.name}` })),
  );

function checkLogs(logs: readonly PlacedLog[]): void {
  if (logs.length > MAX_LOGS) {
    const problem = `the modules have ${logs.length} logs, and a firmware takes ${MAX_LOGS}`;
    throw new UserError(problem, "join some, with an enum that tells their entries apart");
  }
  for (const { cpp, log, path } of logs) {
    const namesake = cpp.model.logs.find((other) => other !== log && pascalCase(other.name) === pascalCase(log.name));
    if (namesake)
      throw new UserError(`the logs ${path} and ${namesake.name} would share a C++ type`, "rename one of them");
    const twin = logs.find((other) => other.path !== path && crc32(other.path) === crc32(path));
    if (twin) throw new UserError(`the logs ${path} and ${twin.path} would share their files`, "rename one of them");
  }
}

/** The logs' rows and memory, and the array `logTable`. Nothing when there is no log. */
export function logTable(modules: readonly CppModule[], constants: CppConstants): string[] {
  const logs = logsOf(modules);
  if (logs.length === 0) return [];
  checkLogs(logs);
  const parts = logs.map(({ cpp, module, log, path }, index) => {
    const type = cpp.types.valueType(log.entry, true);
    return `namespace log${index} {  // ${path}
${fieldTable(logRows(cpp, module, log, constants), constants)}
constexpr uint8_t capacity = Log::capacityFor(sizeof(${type}), ${log.keep});
alignas(${type}) uint8_t buffer[(capacity + 1) * sizeof(${type})];
int64_t times[capacity];
}  // namespace log${index}`;
  });
  const rows = logs.map(({ log, path }, index) => {
    const timestamps = log.entry.type.members.reduce(
      (mask, member, bit) => mask + (isTimestamp(member) ? 2 ** bit : 0),
      0,
    );
    const own = (name: string): string => `log${index}::${name}`;
    const facts = [`0x${crc32(path).toString(16)}`, log.keep, `${timestamps}U`];
    return `    {${[own("fields"), own("buffer"), own("times"), ...facts, own("capacity")].join(", ")}},\n`;
  });
  return [...parts, `Log logTable[] = {\n${rows.join("")}};`];
}

/** The members of `Schema`. */
export function logsInSchema(modules: readonly CppModule[]): string {
  const { length } = logsOf(modules);
  return `${length > 0 ? "logTable" : "nullptr"}, ${length}`;
}

/** What the modules' headers declare. */
export function logHandles(modules: readonly CppModule[]): string[] {
  return logsOf(modules).map(({ cpp: { types }, log }, index) => {
    const type = `espalier::EntryLogOf<${types.valueType(log.entry, true)}>`;
    return `const ${type} ${types.namespace}::${memberName(log.name)}{${index}};`;
  });
}
