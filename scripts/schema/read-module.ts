import { z } from "zod";
import { checkModule } from "./check-module.ts";
import { withList } from "./collection.ts";
import type { CommandDefinition } from "./index.ts";
import {
  type Area,
  type Areas,
  type CollectionModel,
  type CommandModel,
  type Field,
  hasSavedHistory,
  hasValue,
  isGroup,
  isJsonObject,
  type JsonObject,
  type LogModel,
  type ModuleModel,
  type ObjectType,
  titleOf,
} from "./model.ts";
import { Site } from "./problem.ts";
import { isSchema, readField } from "./read-field.ts";
import { formerlyShape } from "./read-meta.ts";

const anything = z.unknown().optional();
const text = z.string().optional();
const flag = z.boolean().optional();
const moduleShape = z.strictObject({
  title: text,
  description: text,
  requires: z.array(z.string()).optional(),
  needs: z.looseObject({}).optional(),
  authenticates: flag,
  keepOnReset: flag,
  config: anything,
  state: anything,
  commands: anything,
  collections: z.looseObject({}).optional(),
  logs: z.looseObject({}).optional(),
});
const collectionShape = z.strictObject({
  max: z.number(),
  label: text,
  title: text,
  description: text,
  formerly: formerlyShape.optional(),
  config: anything,
  state: anything,
  commands: anything,
});
const needsShape = z.strictObject({
  arduino: z.union([z.boolean(), z.string()]).optional(),
  filesystem: flag,
  ota: flag,
  idfComponents: z.array(z.string().regex(/^[\w.-]+$/)).optional(),
});
const logShape = z.strictObject({
  keep: z.number(),
  entry: z.custom(isSchema),
  title: text,
  description: text,
  hidden: flag,
  access: z.enum(["viewer", "admin"]).optional(),
});
const commandShape = z.strictObject({
  title: text,
  description: text,
  hidden: flag,
  confirm: flag,
  slow: flag,
  access: z.enum(["public", "viewer", "admin"]).optional(),
  args: anything,
  result: anything,
});

function readShape<Shape extends z.ZodObject>(shape: Shape, value: object, site: Site): z.output<Shape> {
  const parsed = shape.safeParse(Object.fromEntries(Object.entries(value)));
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  const problem =
    issue?.code === "unrecognized_keys"
      ? `has the unknown key "${issue.keys[0]}"`
      : `has a wrong "${String(issue?.path[0])}" (${issue?.message})`;
  site.refuse(problem, `it takes ${Object.keys(shape.shape).join(", ")}; see docs/schemas.md`);
}

function readObject(schema: unknown, area: Area, site: Site): Field<ObjectType> {
  const field = readField("", schema, area, site);
  if (!isGroup(field)) site.refuse("must be an object", "write z.object({…}), without .optional() or .nullable()");
  return field;
}

function readCommands(commands: unknown, site: Site): CommandModel[] {
  if (!isJsonObject(commands) || isSchema(commands)) {
    site.refuse("is neither a command nor a group of them", "write { name: z.object({…}) } or { name: command({…}) }");
  }
  return Object.entries<unknown>(commands).flatMap(([name, value]) => {
    const here = site.at(name);
    const isDefinition = isJsonObject(value) && Symbol.for("espalier.command") in value;
    if (!isDefinition && !isSchema(value)) return readCommands(value, here);
    const {
      args = z.object({}),
      result,
      ...meta
    } = isDefinition ? (readShape(commandShape, value, here) as CommandDefinition) : { args: value };
    const argsField = readObject(args, "call", here);
    const { title, description, hidden } = argsField.meta;
    return {
      path: here.path.slice(here.path.indexOf("commands") + 1),
      meta: { title, description, hidden, ...meta },
      args: argsField,
      result: result && readObject(result, "call", here.at("result")),
    };
  });
}

function readAreas({ config, state, commands = {} }: Partial<Record<keyof Areas, unknown>>, site: Site): Areas {
  const readArea = (schema: unknown, area: Area): Field<ObjectType> | undefined => {
    const field = schema === undefined ? undefined : readObject(schema, area, site.at(area));
    return field?.type.members.length ? field : undefined;
  };
  return {
    config: readArea(config, "config"),
    state: readArea(state, "state"),
    commands: readCommands(commands, site.at("commands")),
  };
}

function readCollection(name: string, value: unknown, site: Site): CollectionModel {
  if (!isJsonObject(value) || !(Symbol.for("espalier.collection") in value))
    site.refuse("is not a collection", "write collection({ max: 8, config: z.object({…}) })");
  const { max, label, title, description, formerly, ...areas } = readShape(collectionShape, value, site);
  const meta = Object.fromEntries(Object.entries({ title, description, formerly }).filter(([, given]) => given));
  return withList({ name, meta, max, label, ...readAreas(areas, site) }, site);
}

function readLog(name: string, value: unknown, site: Site): LogModel {
  if (!isJsonObject(value) || !(Symbol.for("espalier.log") in value))
    site.refuse("is not a log", "write log({ keep: 500, entry: z.object({…}) })");
  const { keep, entry, ...meta } = readShape(logShape, value, site);
  return { name, meta, keep, entry: readObject(entry, "call", site.at("entry")) };
}

/** The module's settings as /api/config has them, with a list for each collection. */
function withLists(
  config: Field<ObjectType> | undefined,
  collections: readonly CollectionModel[],
  site: Site,
): Field<ObjectType> | undefined {
  if (collections.length === 0) return config;
  const own = config ?? readObject(z.object({}), "config", site);
  const members = [...own.type.members, ...collections.map(({ list }) => list)];
  const withEmptyLists = (value: unknown): JsonObject | undefined =>
    isJsonObject(value) ? { ...value, ...Object.fromEntries(collections.map(({ name }) => [name, []])) } : undefined;
  const type: ObjectType = { kind: "object", members };
  return { ...own, type, declared: withEmptyLists(own.declared), fallback: withEmptyLists(own.fallback) };
}

/** Reads the default export of a module's `schema.ts`. `file` names it in errors. */
export function readModule(name: string, exported: unknown, file: string): ModuleModel {
  const site: Site = new Site(file);
  if (!isJsonObject(exported) || isSchema(exported))
    site.refuse("is not exported", "write export default defineModule({ config: … })");
  const {
    title = titleOf(name),
    description,
    requires = [],
    needs = {},
    authenticates = false,
    // Release 0.1 spares any module of this name, a project's own too.
    keepOnReset = name === "network",
    collections = {},
    logs = {},
    ...areas
  } = readShape(moduleShape, exported, site);
  const module: ModuleModel = {
    name,
    title,
    description,
    requires,
    needs: readShape(needsShape, needs, site.at("needs")),
    authenticates,
    keepOnReset,
    ...readAreas(areas, site),
    collections: Object.entries(collections).map(([key, value]) =>
      readCollection(key, value, site.at("collections").at(key)),
    ),
    logs: Object.entries(logs).map(([key, value]) => readLog(key, value, site.at("logs").at(key))),
  };
  if (hasValue(module, hasSavedHistory) || module.logs.length > 0) module.needs.filesystem = true;
  checkModule(module, site);
  return { ...module, config: withLists(module.config, module.collections, site) };
}
