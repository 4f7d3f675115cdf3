import type { CollectionModel } from "../schema/model.ts";
import { UserError } from "../system/errors.ts";
import { type CppConstants, wrapped } from "./cpp-constants.ts";
import { collectionRule, lastIdMember, type Row, rowsIn, statesMember } from "./cpp-fields.ts";
import { type CppModule, itemType } from "./cpp-module.ts";
import { memberName } from "./cpp-names.ts";

// What `espalier_schema.cpp` has for collections, besides their rows. espalier/schema/items.h describes it.

/** A cursor over the marks has 16 bits. */
const MAX_MARKS = 65_535;

/** The array with an `Item` for each slot. */
export const slotsOf = (collection: CollectionModel): string => `slotsOf${itemType(collection, "Item")}_`;

/** The members that collections add to the struct of all settings, or of all state. */
export function collectionMembers(area: "config" | "state", modules: readonly CppModule[]): string {
  const members = modules.flatMap(({ model, types }, module) =>
    model.collections.map(({ name, state, max }) => {
      if (area === "config") return `  uint16_t ${lastIdMember(module, name)};\n`;
      return state ? `  ${types.valueType(state, true)} ${statesMember(module, name)}[${max}];\n` : "";
    }),
  );
  return members.join("");
}

/** The rule of each collection and the list of them all. `markCount` is the size of `notes` and `unsent`. */
export function collectionTables(
  modules: readonly CppModule[],
  rows: readonly Row[],
  constants: CppConstants,
): { definitions: string[]; markCount: number } {
  let markCount = rows.length;
  const numbers: number[] = [];
  const rules = rows.flatMap((row, number) => {
    if (!row.collection) return [];
    const { name, state, max, label } = row.collection;
    const { types } = modules[row.module] as CppModule;
    const values = rowsIn(row).filter(({ flags }) => flags.has("kEntity") && !flags.has("kCall"));
    const entities = values.map((value) => rows.indexOf(value));
    const stateType = state && types.valueType(state, true);
    const members = [
      stateType ? `&${constants.define("blank", stateType, "{}")}` : "nullptr",
      entities.length > 0 ? constants.define("entities", "uint16_t", wrapped(entities), true) : "nullptr",
      entities.length,
      Math.max(
        0,
        rows.findIndex(({ path }) => path === `${row.path}/#/${label ?? ""}`),
      ),
      number + 1,
      ...(stateType ? [`offsetof(States, ${statesMember(row.module, name)})`, `sizeof(${stateType})`] : [0, 0]),
      markCount,
    ];
    numbers.push(number);
    markCount += max * entities.length;
    return `constexpr CollectionRule ${collectionRule(row.module, name)} ESPALIER_FLASH = {${members.join(", ")}};`;
  });
  if (rules.length === 0) return { definitions: [], markCount };
  if (markCount > MAX_MARKS)
    throw new UserError(`the schemas have more than ${MAX_MARKS} values, with every item`, "lower a collection's max");
  const list = constants.define("collectionRows", "uint16_t", wrapped(numbers), true);
  const all = `constexpr Collections collections ESPALIER_FLASH = {${list}, ${numbers.length}, ${markCount}};`;
  return { definitions: [[...rules, all].join("\n")], markCount };
}

/** The definitions behind a module's collections, in its namespace. */
export function collectionGlue(cpp: CppModule, module: number): string[] {
  return cpp.model.collections.map((collection) => {
    const { name, state, max } = collection;
    const member = `${cpp.member}.${memberName(name)}`;
    const live = `espalier::core::liveCopy.settings.${member}`;
    const slots = Array.from({ length: max }, (_, slot) => {
      const config = `${live}.items_[${slot}]`;
      const states = state ? [`espalier::core::states.${statesMember(module, name)}[${slot}]`] : [];
      return `    {${[`${config}.id`, config, ...states].join(", ")}},\n`;
    });
    return `static ${itemType(collection, "Item")} ${slotsOf(collection)}[] = {\n${slots.join("")}};
const ${cpp.collectionType(collection)} ${memberName(name)}(
    &${live}, ${slotsOf(collection)},
    [](void* all) -> auto& { return static_cast<espalier::core::Settings*>(all)->${member}; });`;
  });
}
