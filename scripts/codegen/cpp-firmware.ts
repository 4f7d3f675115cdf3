import { cLiteral } from "../pack/c-literal.ts";
import { UserError } from "../system/errors.ts";
import { collectionGlue, collectionMembers, collectionTables, slotsOf } from "./cpp-collections.ts";
import { CppConstants, wrapped } from "./cpp-constants.ts";
import { callStruct, fieldRows, fieldTable, type Row } from "./cpp-fields.ts";
import { logHandles, logsInSchema, logTable } from "./cpp-logs.ts";
import { type CppModule, NOTICE } from "./cpp-module.ts";
import { historyTable, savePeriods } from "./cpp-persist.ts";
import { initialValue } from "./cpp-types.ts";
import { SlicePool } from "./slices.ts";
import { tapeSize } from "./tape.ts";

export interface FirmwareFacts {
  name: string;
  version: string;
  schemaHash: string;
  jsonSchema: string;
  openApi: string;
}

function areaStruct(name: string, area: "config" | "state", modules: readonly CppModule[]): string {
  const members = modules.flatMap(({ model, types, member }) =>
    model[area] ? `  ${types.valueType(model[area], true)} ${member};\n` : [],
  );
  return `struct ${name} {\n${members.join("")}${collectionMembers(area, modules)}};`;
}

function areaValue(area: "config" | "state", modules: readonly CppModule[]): string {
  const values = modules.flatMap(({ model, types }) =>
    model[area] ? `    ${types.literal(model[area], initialValue(model[area], "fallback"), true)},\n` : [],
  );
  const ofItems = modules.flatMap(({ model }) => model.collections.filter((one) => area === "config" || one.state));
  return `{\n${values.join("")}${"    {},\n".repeat(ofItems.length)}}`;
}

function callStructs(modules: readonly CppModule[]): string[] {
  const names: string[] = [];
  const structs = modules.flatMap(({ commands, types }, module) =>
    commands.map(({ command: { args, result } }, command) => {
      names.push(callStruct(module, command));
      const members = [`${types.valueType(args, true)} args;`, result && `${types.valueType(result, true)} result;`];
      return `struct ${names.at(-1)} { ${members.filter(Boolean).join(" ")} };`;
    }),
  );
  const members = names.map((name) => `  ${name} as${name};\n`).join("");
  return [structs.join("\n"), `union Calls {\n  constexpr Calls() : none() {}\n  char none;\n${members}};`];
}

function shapeDefinitions(cpp: CppModule, index: number, rows: readonly Row[]): string[] {
  return cpp.shapes().map(({ name, role, command, signature }) => {
    const top = command ? rows.find((row) => row.command === command) : rows[0]?.children[index];
    const row = role === "result" ? top?.children.at(-1) : top;
    const [area, holder] = role === "config" ? ["kConfig", "Settings"] : ["kState", "States"];
    const place = command
      ? "espalier::core::kCall, 0"
      : `espalier::core::${area}, offsetof(espalier::core::${holder}, ${cpp.member})`;
    return `${signature} {\n  return {espalier::core::Shape{&espalier::core::fields[${rows.indexOf(row as Row)}], ${place}, sizeof(${name})}};\n}`;
  });
}

function glue(cpp: CppModule, index: number, rows: readonly Row[]): string {
  const { model, member, types } = cpp;
  const branches = cpp.commands.map((cppCommand, position) => {
    const { command, collection } = cppCommand;
    const call = `static_cast<espalier::core::${callStruct(index, position)}*>(call)`;
    const values = [
      collection && `${slotsOf(collection)}[field >> espalier::core::kSlotShift]`,
      command.args.type.members.length > 0 && `${call}->args`,
      command.result && `${call}->result`,
    ];
    const field = rows.findIndex((row) => row.command === command);
    const row = collection ? "static_cast<uint16_t>(field)" : "field";
    return `  if (${row} == ${field}) return ${cpp.handlerName(cppCommand)}(${values.filter(Boolean).join(", ")});\n`;
  });
  const lines = [
    `namespace ${types.namespace} {`,
    model.config && `const Config& config = espalier::core::liveCopy.settings.${member};`,
    model.config && `Config& settingsIn_(void* all) { return static_cast<espalier::core::Settings*>(all)->${member}; }`,
    model.state && `State& state = espalier::core::states.${member};`,
    ...collectionGlue(cpp, index),
    ...shapeDefinitions(cpp, index, rows),
    `Module::Module() : ModuleBase(${index}) {}`,
    branches.length > 0 &&
      `Result Module::runCommand(size_t field, [[maybe_unused]] void* call) {\n${branches.join("")}  return notImplemented();\n}`,
    `}  // namespace ${types.namespace}`,
  ];
  return lines.filter(Boolean).join("\n");
}

/** What the core needs to tell which factory values a module's `check` refuses. */
function factoryValues(modules: readonly CppModule[], rows: readonly Row[], constants: CppConstants): string[] {
  const overrides = rows.flatMap(({ field, module, path }, index) => {
    if (!field?.overridden) return [];
    const { types } = modules[module] as CppModule;
    const value = types.literal(field, field.overridden.fallback, true);
    return `    {&fields[${index}], &${constants.define("declared", types.fullType(field, true), value)}},  // /${path}\n`;
  });
  if (overrides.length === 0) return [];
  return [
    `constexpr factory::Override overrides[] ESPALIER_FLASH = {\n${overrides.join("")}};
constexpr factory::Values factoryValues = {overrides, ${overrides.length}, factory::review, factory::excuse};`,
  ];
}

function documents(facts: FirmwareFacts): string[] {
  const pool = new SlicePool();
  const tables = (["jsonSchema", "openApi"] as const).map((name) => {
    const slices = pool.add(facts[name]).map((slice) => `0x${slice.toString(16)}`);
    return `constexpr uint32_t ${name}Slices[] ESPALIER_FLASH = ${wrapped(slices, 10)};
constexpr Document ${name} ESPALIER_FLASH = {pool, ${name}Slices, ${Buffer.byteLength(facts[name])}};`;
  });
  if (pool.bytes.length >= 2 ** 19)
    throw new UserError("the descriptions of the API take more than 512 kB", "shorten the descriptions in the schemas");
  return [`constexpr char pool[] ESPALIER_FLASH =\n    ${cLiteral(pool.bytes)};`, ...tables];
}

/** `espalier_schema.cpp`: the tables and the memory of all modules. */
export function schemaSource(modules: readonly CppModule[], facts: FirmwareFacts): string {
  const constants = new CppConstants();
  const rows = fieldRows(modules, constants);
  const table = fieldTable(rows, constants);
  const factory = factoryValues(modules, rows, constants);
  const periods = savePeriods(rows);
  const collections = collectionTables(modules, rows, constants);
  const logs = logTable(modules, constants);
  const texts = [facts.name, facts.version, facts.schemaHash].map((text) => constants.text(text));
  const histories = historyTable(rows);
  const names = modules.map(({ model }) => model.name);
  const needs = modules.map(({ model }) =>
    [...new Set(model.requires)].reduce((mask, name) => mask + 2 ** names.indexOf(name), 0),
  );
  const keptOnReset = modules.reduce((mask, { model }, index) => mask + (model.keepOnReset ? 2 ** index : 0), 0);
  return `${[
    NOTICE,
    [
      ...names.map((name) => `#include <espalier/modules/${name}.h>`),
      ...histories.headers.map((name) => `#include <espalier/live/${name}.h>`),
      "#include <espalier/schema/items.h>",
      "#include <espalier/logs/log.h>",
      "#include <espalier/calls/factory.h>",
      "#include <espalier/calls/slow_commands.h>",
      "#include <espalier/storage/persist.h>",
    ].join("\n"),
    "namespace espalier::core {\nnamespace {",
    areaStruct("Settings", "config", modules),
    areaStruct("States", "state", modules),
    ...callStructs(modules),
    `constexpr Settings defaults ESPALIER_FLASH = ${areaValue("config", modules)};`,
    constants.definitions.join("\n"),
    ...collections.definitions,
    table,
    ...factory,
    ...logs,
    ...periods,
    `constexpr uint32_t needs[] ESPALIER_FLASH = ${wrapped(needs)};`,
    ...documents(facts),
    `// Zeroed, so that they take no flash. The defaults are copied in at the start.
union Blank {
  constexpr Blank() : none() {}
  char none;
  Settings settings;
};
Blank liveCopy;
Blank stagedCopy;
States states = ${areaValue("state", modules)};
alignas(States) uint8_t publishedState[sizeof(States)];
Calls calls;
ModuleRecord records[${modules.length}];
char tape[${tapeSize(modules.map(({ model }) => model))}];
uint8_t notes[${collections.markCount}];
uint8_t unsent[${collections.markCount}];`,
    ...histories.definitions,
    "}  // namespace",
    `const Schema schema = {
    fields, ${rows.length}, needs, records,
    &defaults, &liveCopy, &stagedCopy, sizeof(Settings),
    &states, publishedState, sizeof(States), ${histories.count > 0 ? "histories" : "nullptr"}, ${histories.count},
    &calls, tape, sizeof tape, notes, unsent,
    ${texts.join(", ")}, &jsonSchema, &openApi, ${factory.length > 0 ? "&factoryValues" : "nullptr"},
    ${rows.some(({ command }) => command?.meta.slow) ? "&slowCommands" : "nullptr"}, ${keptOnReset}U,
    ${periods.length > 0 ? "&periods" : "nullptr"}, ${collections.definitions.length > 0 ? "&collections" : "nullptr"},
    ${logsInSchema(modules)},
};`,
    "}  // namespace espalier::core",
    ...logHandles(modules),
    ...modules.map((cpp, index) => glue(cpp, index, rows)),
  ].join("\n\n")}\n`;
}

/**
 * `espalier_firmware.cpp`: tells the library what this firmware has, so that the linker drops the rest. It also
 * compiles the definitions behind modules' public headers, which have to link while their module is off.
 */
export function firmwareSource(embedded: boolean, hasModules: boolean, definitions: readonly string[]): string {
  const assets = embedded ? "espalier::assets, &espalier::assetCount" : "nullptr, nullptr";
  const service = hasModules ? "&espalier::core::httpApi" : "nullptr";
  // The simulator links the whole library, whose unused parts still name the schema.
  const noSchema = hasModules ? "" : "const espalier::core::Schema espalier::core::schema = {};\n";
  return `${NOTICE}

#include <espalier/api/http_api.h>
#include <espalier/schema/schema.h>
#include <espalier/storage/facts.h>
${definitions.map((path) => `#include <${path}>\n`).join("")}
const espalier::core::Firmware espalier::core::firmware = {${assets}, ${service}};
${noSchema}`;
}
