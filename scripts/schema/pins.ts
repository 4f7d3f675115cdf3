import { UserError } from "../system/errors.ts";
import { chipsWithPins, pinsOf } from "./chip-pins.ts";
import { expectationOf } from "./expectation.ts";
import { isPin } from "./kinds.ts";
import {
  type Areas,
  childrenOf,
  type Field,
  holds,
  isGroup,
  isJsonObject,
  type Json,
  type ModuleModel,
  type NumberType,
} from "./model.ts";

// What a `gpio()` field takes depends on the chip and on the other modules, which a schema does not know.

/** A pin, or a field with one in it. */
interface Found {
  field: Field;
  path: string;
  /** Whether it is a setting that several items have. */
  isRepeated: boolean;
}

function pinsIn(field: Field | undefined, path: string, isSetting: boolean, isRepeated = false): Found[] {
  if (!field || !holds(field, isPin)) return [];
  const repeats = isRepeated || (isSetting && field.type.kind === "array" && field.type.maxItems > 1);
  const inner = childrenOf(field).flatMap((child) => pinsIn(child, `${path}/${child.name || "#"}`, isSetting, repeats));
  return [{ field, path, isRepeated }, ...inner];
}

function pinFieldsOf(module: ModuleModel): Found[] {
  const others = ({ state, commands }: Areas, path: string): Found[] => [
    ...pinsIn(state, path, false),
    ...commands.flatMap(({ path: names, args, result }) =>
      [args, result].flatMap((part) => pinsIn(part, [path, ...names].join("/"), false)),
    ),
  ];
  return [
    ...pinsIn(module.config, module.name, true),
    ...others(module, module.name),
    ...module.collections.flatMap((collection) => others(collection, `${module.name}/${collection.name}/#`)),
  ];
}

/** Gives each `gpio()` field the pins of this chip, within the field's own bounds. */
export function fitPins(modules: readonly ModuleModel[], chip: string): void {
  for (const { field, path } of modules.flatMap(pinFieldsOf)) {
    if (!isPin(field)) continue;
    const { type } = field;
    const pins = pinsOf(chip, type.output === true);
    if (!pins) {
      throw new UserError(
        `${path} is a gpio(), and Espalier does not know the pins of the chip ${chip}`,
        `use z.literal([…]) with the pins that suit; gpio() knows ${chipsWithPins.join(", ")}`,
      );
    }
    const { min, max, multipleOf = 1 } = type;
    type.options = pins.filter(
      (pin) => pin >= (min?.value ?? 0) && pin <= (max?.value ?? pin) && pin % multipleOf === 0,
    );
    if (type.options.length === 0) throw new UserError(`${path} has bounds that no pin of ${chip} meets`, "widen them");
  }
}

interface Default {
  field: Field<NumberType>;
  path: string;
  pin: number;
}

function defaultsIn(field: Field, value: Json | undefined, path: string): Default[] {
  const { type } = field;
  if (isPin(field)) return typeof value === "number" ? [{ field, path, pin: value }] : [];
  if (type.kind === "array" && Array.isArray(value))
    return value.flatMap((item, index) => defaultsIn(type.item, item, `${path}/${index}`));
  if (!isJsonObject(value)) return [];
  return childrenOf(field).flatMap((member) => defaultsIn(member, value[member.name], `${path}/${member.name}`));
}

/** The pins that a new device has. */
function settingDefaults(field: Field, path: string): Default[] {
  if (!isGroup(field)) return defaultsIn(field, field.fallback, path);
  return field.type.members.flatMap((member) => settingDefaults(member, `${path}/${member.name}`));
}

/** Refuses defaults, those of the factory file too, that the chip cannot use or that two settings share. */
export function checkDefaultPins(modules: readonly ModuleModel[], chip: string): void {
  const fields = modules.flatMap(pinFieldsOf);
  const repeated = fields.find(({ field, isRepeated }) => isRepeated && typeof field.declared === "number");
  if (repeated)
    throw new UserError(`${repeated.path} has a default pin, which every item would share`, "write .optional() there");

  const inForce = modules.flatMap(({ name, config }) => (config ? settingDefaults(config, name) : []));
  const own = fields.flatMap(({ field, path }) => defaultsIn(field, field.fallback, path));
  for (const { field, path, pin } of [...inForce, ...own]) {
    if (field.type.options?.includes(pin)) continue;
    throw new UserError(
      `${path} has the default pin ${pin}, which ${chip} cannot use${field.type.output ? " as an output" : ""}`,
      `give ${expectationOf(field)}, in the schema or in this environment's factory file`,
    );
  }
  const holders = new Map<number, string>();
  for (const { path, pin } of inForce) {
    const other = holders.get(pin);
    if (other) {
      const fix = "give one of them another, in its schema or in the factory file";
      throw new UserError(`${other} and ${path} both have the default pin ${pin}`, fix);
    }
    holders.set(pin, path);
  }
}
