import { formerNames } from "../schema/check-module.ts";
import { expectationOf } from "../schema/expectation.ts";
import type { FieldMeta } from "../schema/index.ts";
import { isFlags, isPin, isTimeOfDay } from "../schema/kinds.ts";
import {
  type CollectionModel,
  type CommandModel,
  childrenOf,
  type Field,
  holds,
  isGroup,
  isSecret,
  itemId,
  type LogModel,
} from "../schema/model.ts";
import type { CppConstants } from "./cpp-constants.ts";
import type { CppModule } from "./cpp-module.ts";
import { memberName } from "./cpp-names.ts";
import { integerType } from "./cpp-types.ts";
import { aboutCommand, aboutField, labelOf } from "./entity.ts";
import { outgrowsTape } from "./tape.ts";
import { type TreeNode, treeOf } from "./tree.ts";

/** One row of the core's table of fields (espalier/schema/field.h). Texts are still texts; the rest is C++. */
export interface Row {
  path: string;
  name: string;
  formerly: string;
  label: object;
  about: object;
  expected: string;
  rule: string;
  kind: string;
  offset: string;
  size: string;
  width: string;
  count: number;
  least: number;
  flags: Set<string>;
  module: number;
  children: Row[];
  command?: CommandModel;
  field?: Field;
  collection?: CollectionModel;
}

/** A group has these when any child has them. */
const sharedFlags = ["kConfig", "kState", "kCall", "kGuestsCall"];

/** Where a field lies: in the struct `holder`, at the member path `members`. An item has no members. */
interface Place {
  holder: string;
  members: string[];
  area: string;
  path: string;
}

/** Where the settings and the state of a module, or of one item, lie. */
type Holders = Record<"config" | "state", Pick<Place, "holder" | "members">> & { path: string };

export const rowsIn = (row: Row): Row[] => [row, ...row.children.flatMap(rowsIn)];

function groupRow(path: string, name: string, meta: FieldMeta, module: number, children: Row[]): Row {
  const flags = new Set(sharedFlags.filter((flag) => children.some((child) => child.flags.has(flag))));
  for (const flag of ["kHidden", "kAdminOnly"]) {
    if (children.length > 0 && children.every((child) => child.flags.has(flag))) flags.add(flag);
  }
  const texts = { label: labelOf(name, meta), about: { type: "object", description: meta.description } };
  const layout = { offset: "0", size: "0", width: "0", count: children.length, least: 0 };
  return {
    path,
    name,
    formerly: "",
    ...texts,
    expected: "an object",
    rule: "nullptr",
    kind: "Group",
    ...layout,
    flags,
    module,
    children,
  };
}

/** The name of the struct that holds a command's arguments and result. */
export const callStruct = (module: number, command: number): string => `Call${module}_${command}`;

/** The names of a collection's rule, and of its members in the structs of all settings and of all state. */
export const collectionRule = (module: number, name: string): string => `collection${module}_${memberName(name)}`;
export const lastIdMember = (module: number, name: string): string => `LastId${module}_${memberName(name)}`;
export const statesMember = (module: number, name: string): string => `States${module}_${memberName(name)}`;

class ModuleRows {
  constructor(
    private readonly cpp: CppModule,
    private readonly index: number,
    private readonly constants: CppConstants,
  ) {}

  fromModule(): Row {
    const { model, member } = this.cpp;
    const own = this.fromNode(treeOf(model), {
      config: { holder: "Settings", members: [member] },
      state: { holder: "States", members: [member] },
      path: model.name,
    });
    if (model.collections.length === 0) return own;
    const children = [
      ...own.children,
      ...model.collections.flatMap((one) => [this.fromCollection(one), this.lastIdOf(one)]),
    ];
    return groupRow(own.path, own.name, model, this.index, children);
  }

  private fromCollection(collection: CollectionModel): Row {
    const { model, member, types } = this.cpp;
    const { list, name } = collection;
    const path = `${model.name}/${name}`;
    const holder = types.valueType(list.type.item, true);
    const tree = treeOf(collection);
    const { children, flags } = this.fromNode(tree, {
      config: { holder, members: [] },
      state: { holder: collection.state ? types.valueType(collection.state, true) : "", members: [] },
      path: `${path}/#`,
    });
    const place = { holder: "Settings", members: [member, memberName(name)], area: "kConfig", path };
    const row = this.fromField(list, place);
    const item = row.children[0] as Row;
    const id = item.children[0] as Row;
    id.flags.add("kItemId");
    Object.assign(item, { children: [id, ...children], count: children.length + 1 });
    for (const flag of sharedFlags.filter((shared) => flags.has(shared)))
      for (const above of [row, item]) above.flags.add(flag);
    for (const inner of rowsIn(item)) inner.flags.add("kInItem");
    const markMembers = (parent: Row): void => {
      for (const child of parent.children) {
        child.flags.add("kItemMember");
        if (!child.flags.has("kEntity")) markMembers(child);
      }
    };
    markMembers(item);
    item.flags.add("kItem");
    row.flags.add("kCollection").delete("kRestart");
    return { ...row, rule: `&${collectionRule(this.index, name)}`, collection };
  }

  /** A private setting, under a name that no schema can have. */
  private lastIdOf({ name, list }: CollectionModel): Row {
    const named = (stem: string): string => `${stem}.lastId`;
    const meta: FieldMeta = { access: "device", hidden: true, formerly: formerNames(list).map(named) };
    const type = { ...itemId.type, min: { value: 0, exclusive: false } };
    const row = this.fromField(
      { ...itemId, name: named(name), type, meta },
      {
        holder: "Settings",
        members: [lastIdMember(this.index, name)],
        area: "kConfig",
        path: `${this.cpp.model.name}/${named(name)}`,
      },
    );
    row.flags.add("kEntity");
    return { ...row, label: {}, about: {} };
  }

  private fromNode(node: TreeNode, holders: Holders): Row {
    const { model } = this.cpp;
    const path = [holders.path, ...node.path].join("/");
    const name = node.path.at(-1) ?? model.name;
    if (node.kind === "group") {
      const row = groupRow(
        path,
        name,
        node.meta,
        this.index,
        node.children.map((child) => this.fromNode(child, holders)),
      );
      if (node.config?.meta.access === "device") row.flags.add("kPrivate");
      if (!node.config || node.path.length === 0) return row;
      row.formerly = formerNames(node.config).join(" ");
      // Only an item has groups without a default.
      if (node.config.required && node.config.fallback === undefined) row.flags.add("kRequired").add("kNoDefault");
      return row;
    }
    if (node.kind === "command") return this.fromCommand(node.command, path, name);
    const { holder, members } = holders[node.kind];
    const area = node.kind === "config" ? "kConfig" : "kState";
    const row = this.fromField(node.field, { holder, members: [...members, ...node.path.map(memberName)], area, path });
    row.flags.add("kEntity");
    return row;
  }

  fromLog({ name, meta, entry }: LogModel): Row {
    const row = this.fromField(entry, { holder: "", members: [], area: "kCall", path: name }, true);
    return { ...row, name, flags: new Set(meta.access === "admin" ? ["kCall", "kAdminOnly"] : ["kCall"]) };
  }

  private fromCommand(command: CommandModel, path: string, name: string): Row {
    const holder = callStruct(
      this.index,
      this.cpp.commands.findIndex((one) => one.command === command),
    );
    const row = this.fromField(command.args, { holder, members: ["args"], area: "kCall", path }, true);
    Object.assign(row, {
      name,
      kind: "Command",
      label: labelOf(name, command.meta),
      about: aboutCommand(command),
      command,
    });
    row.flags = new Set(["kCall", "kEntity"]);
    if (command.meta.slow) row.flags.add("kSlow");
    if (command.meta.hidden) row.flags.add("kHidden");
    if (command.meta.access === "viewer") row.flags.add("kViewersCall");
    if (command.meta.access === "public") row.flags.add("kGuestsCall");
    if (!command.result) return row;
    row.flags.add("kHasResult");
    row.children.push(
      this.fromField(command.result, { holder, members: ["result"], area: "kCall", path: `${path} (result)` }, true),
    );
    return row;
  }

  private fromField(field: Field, place: Place, standsAlone = false): Row {
    const { types } = this.cpp;
    const { type, meta } = field;
    const isName = isGroup(field) && !standsAlone;
    const valueType = types.valueType(field, true);
    const children = childrenOf(field).map((child) => {
      const path = `${place.path}/${child.name || "#"}`;
      if (type.kind === "array") return this.fromField(child, { ...place, members: [], path }, true);
      const outer = isName ? place : { holder: valueType, members: [] };
      return this.fromField(child, {
        ...place,
        holder: outer.holder,
        members: [...outer.members, memberName(child.name)],
        path,
      });
    });
    const flags = {
      [place.area]: true,
      kOptional: field.optional,
      kNullable: field.nullable,
      kRequired: field.required && place.area !== "kState",
      kNoDefault: field.required && field.fallback === undefined,
      kSecret: meta.secret,
      kRef: meta.ref && place.area !== "kState",
      kPin: place.area === "kConfig" && isPin(field),
      kFlags: isFlags(field),
      kTimeOfDay: isTimeOfDay(field),
      kHoldsSecret: place.area === "kConfig" && childrenOf(field).some(isSecret),
      kHidden: meta.hidden && place.area !== "kCall",
      kAdminOnly: meta.access === "admin",
      kPrivate: meta.access === "device",
      kDeferred: meta.persist,
      kRamOnly: meta.persist === false && place.area === "kConfig",
      kOutgrowsTape: place.area === "kConfig" && outgrowsTape(field),
      kRestart: holds(field, (inner) => inner.meta.needsRestart === true),
    };
    const isAddressed = place.area !== "kCall";
    return {
      path: place.path,
      name: field.name,
      formerly: formerNames(field).join(" "),
      label: isAddressed ? labelOf(field.name, meta) : {},
      about: isAddressed ? aboutField(field) : {},
      expected: place.area === "kState" ? "" : expectationOf(field),
      ...(isName ? { kind: "Group", rule: "nullptr" } : this.kindAndRule(field, valueType, place.area)),
      offset: isName || place.members.length === 0 ? "0" : `offsetof(${place.holder}, ${place.members.join(".")})`,
      size: isName ? "0" : `sizeof(${types.fullType(field, true)})`,
      width: isName ? "0" : `sizeof(${valueType})`,
      count: type.kind === "array" ? type.maxItems : type.kind === "enum" ? type.options.length : children.length,
      least: type.kind === "array" ? type.minItems : 0,
      flags: new Set(Object.entries(flags).flatMap(([flag, isSet]) => (isSet ? [flag] : []))),
      module: this.index,
      children,
      field,
    };
  }

  private kindAndRule({ type, meta }: Field, valueType: string, area: string): { kind: string; rule: string } {
    const checked = (rule: () => string): string => (area === "kState" && !meta.persist ? "nullptr" : rule());
    switch (type.kind) {
      case "boolean":
        return { kind: "Bool", rule: "nullptr" };
      case "number":
        return {
          kind: type.integer ? (integerType(type).signed ? "Signed" : "Unsigned") : "Real",
          rule: checked(() => (meta.ref ? this.constants.refRule(type, meta.ref) : this.constants.numberRule(type))),
        };
      case "enum":
        return { kind: "Choice", rule: this.constants.text(`${type.options.join("\0")}\0`) };
      case "string":
        return { kind: "String", rule: checked(() => this.constants.stringRule(type)) };
      case "array":
        return { kind: "Array", rule: "nullptr" };
      case "object":
        return { kind: "Object", rule: checked(() => `&${this.constants.define("blank", valueType, "{}")}`) };
    }
  }
}

/** All rows, the root first, and each row's children side by side. */
export function fieldRows(modules: readonly CppModule[], constants: CppConstants): Row[] {
  const tops = modules.map((cpp, index) => new ModuleRows(cpp, index, constants).fromModule());
  const rows = [{ ...groupRow("", "", {}, 0, tops), flags: new Set(["kConfig", "kState"]) }];
  for (const row of rows) rows.push(...row.children);
  return rows;
}

/** A log has a table of its own, with its entry first. */
export function logRows(cpp: CppModule, module: number, log: LogModel, constants: CppConstants): Row[] {
  const rows = [new ModuleRows(cpp, module, constants).fromLog(log)];
  for (const row of rows) rows.push(...row.children);
  return rows;
}

/** The definition of the table. */
export function fieldTable(rows: readonly Row[], constants: CppConstants): string {
  const indexOf = new Map(rows.map((row, index) => [row, index]));
  const parentOf = new Map(rows.flatMap((row) => row.children.map((child) => [child, row] as const)));
  const pointer = (row: Row | undefined): string => (row ? `&fields[${indexOf.get(row)}]` : "nullptr");
  const members = (object: object): string => JSON.stringify(object).slice(1, -1).replace(/.$/s, "$&,");
  const lines = rows.map((row, index) => {
    const parent = parentOf.get(row);
    const isTracked = (other: Row): boolean =>
      other.flags.has("kRequired") || (other.flags.has("kSecret") && parent?.kind === "Object");
    const mark =
      isTracked(row) && parent?.kind !== "Array" ? (parent?.children.filter(isTracked).indexOf(row) ?? -1) : -1;
    const texts = [row.name, row.formerly, members(row.label), members(row.about), row.expected].map((text) =>
      constants.text(text),
    );
    const links = [row.rule, pointer(parent), pointer(row.children[0])];
    const layout = [row.offset, row.size, row.width, row.count, row.least];
    const traits = [
      [...row.flags].join(" | ") || 0,
      `Kind::${row.kind}`,
      row.module,
      mark < 0 ? "Field::kUntracked" : mark,
    ];
    return `    // ${index}: /${row.path}\n    {${[...texts, ...links].join(", ")},\n     ${layout.join(", ")},\n     ${traits.join(", ")}},`;
  });
  return `constexpr Field fields[${rows.length}] ESPALIER_FLASH = {\n${lines.join("\n")}\n};`;
}
