import { expectationOf } from "../schema/expectation.ts";
import { descriptionOf } from "../schema/kinds.ts";
import {
  type Areas,
  type Field,
  holds,
  isGroup,
  isList,
  isSecret,
  type ModuleModel,
  type NumberType,
  type StringType,
  titleOf,
} from "../schema/model.ts";

export type JsonSchema = Record<string, unknown>;

/**
 * `declared`: the field as its author wrote it, with all metadata. `read`: what the device answers.
 * `replace` and `merge`: what PUT and PATCH take. `argument` and `single`: what a command and the route of one
 * setting take, where a boolean may also be a word or a digit.
 */
export type Use = "declared" | "read" | "replace" | "merge" | "argument" | "single";

const secretMarker: JsonSchema = {
  type: "object",
  properties: { set: { type: "boolean" } },
  required: ["set"],
  additionalProperties: false,
};

/** In an item of a plain array, `from` is the position of the stored item whose secret is meant. */
const positionMarker: JsonSchema = {
  ...secretMarker,
  properties: { set: { type: "boolean" }, from: { type: "integer", minimum: 0 } },
};

const lenientBoolean: JsonSchema = { enum: [true, false, 1, 0, "on", "off", "yes", "no", "1", "0", "true", "false"] };

function numberSchema({ integer, min, max, multipleOf, options }: NumberType): JsonSchema {
  const type = integer ? "integer" : "number";
  if (options) return { type, enum: options };
  return {
    type,
    ...(min && { [min.exclusive ? "exclusiveMinimum" : "minimum"]: min.value }),
    ...(max && { [max.exclusive ? "exclusiveMaximum" : "maximum"]: max.value }),
    multipleOf,
  };
}

const hostnamePattern =
  "^([a-zA-Z0-9]([a-zA-Z0-9-]{0,61}[a-zA-Z0-9])?\\.)*[a-zA-Z0-9]([a-zA-Z0-9-]{0,61}[a-zA-Z0-9])?\\.?$";

function stringSchema(type: StringType, use: Use): JsonSchema {
  // JSON Schema has no flags for a pattern, and a wrong pattern would be worse than none.
  const patterns = type.patterns.filter(({ regex }) => !/[is]/.test(regex.flags)).map(({ regex }) => regex.source);
  if (type.format === "hostname") patterns.push(hostnamePattern);
  if (type.patterns.length === 0 && patterns.length === 0 && use !== "declared" && use !== "read")
    patterns.push("^[^\\u0000]*$");
  const [pattern, ...others] = patterns;
  return {
    type: "string",
    minLength: type.minLength || undefined,
    maxLength: type.maxLength,
    maxBytes: type.maxBytes,
    pattern,
    allOf: others.length > 0 ? others.map((other) => ({ pattern: other })) : undefined,
  };
}

function objectSchema(field: Field, members: readonly Field[], use: Use, marker: JsonSchema): JsonSchema {
  // A patch need not repeat what is there, and a group is always there.
  const isRequired = (member: Field): boolean =>
    use === "read"
      ? (!member.optional || isSecret(member)) && member.meta.access !== "admin"
      : member.required && !(use === "merge" && isGroup(field));
  const required = members.filter(isRequired).map(({ name }) => name);
  return {
    type: "object",
    properties: Object.fromEntries(members.map((member) => [member.name, schemaOf(member, use, marker)])),
    required: required.length > 0 ? required : undefined,
    additionalProperties: false,
  };
}

function typeSchema(field: Field, use: Use, marker: JsonSchema): JsonSchema {
  const { type } = field;
  switch (type.kind) {
    case "boolean":
      return use === "argument" || use === "single" ? lenientBoolean : { type: "boolean" };
    case "enum":
      return { type: "string", enum: type.options };
    case "number":
      return numberSchema(type);
    case "string":
      return stringSchema(type, use);
    case "array": {
      const items = schemaOf(type.item, use === "merge" ? "replace" : use, type.collection ? marker : positionMarker);
      const uniqueItems = type.format && use !== "read" ? true : undefined;
      return { type: "array", items, minItems: type.minItems || undefined, maxItems: type.maxItems, uniqueItems };
    }
    case "object":
      return objectSchema(field, type.members, use, marker);
  }
}

export function orNull(schema: JsonSchema): JsonSchema {
  const options = schema.enum as unknown[] | undefined;
  return { ...schema, type: schema.type && [schema.type, "null"], enum: options && [...options, null] };
}

function annotationsOf(field: Field): JsonSchema {
  const { id: _, formerly: __, title = titleOf(field.name), ...meta } = field.meta;
  // These documents are public, and a product's own default for a secret is a secret too.
  const showsDefault = !isGroup(field) && !holds(field, (inner) => isSecret(inner) || inner.meta.access === "admin");
  const hint = field.type.kind === "string" && field.type.hint ? expectationOf(field) : undefined;
  return {
    title: title || undefined,
    ...meta,
    format: "format" in field.type ? field.type.format : undefined,
    hint,
    collection: isList(field) || undefined,
    optional: field.optional || undefined,
    default: showsDefault ? field.fallback : undefined,
  };
}

/** JSON Schema 2020-12 for a field. Like zod's own, it carries metadata as further keywords. */
export function schemaOf(field: Field, use: Use, marker = secretMarker): JsonSchema {
  const { title, ref } = field.meta;
  const description = descriptionOf(field);
  const annotations = use === "declared" ? annotationsOf(field) : use === "read" ? {} : { title, description, ref };
  if (isSecret(field) && use === "read") return secretMarker;
  const resets = use === "merge" && field.name !== "" && !(field.required && field.fallback === undefined);
  const plain = typeSchema(field, use, marker);
  const schema = (use === "merge" ? resets : field.nullable) ? orNull(plain) : plain;
  const takesMarker = isSecret(field) && (use === "replace" || use === "merge" || use === "single");
  return { ...(takesMarker ? { anyOf: [schema, marker] } : schema), ...annotations };
}

function describeAreas({ config, state, commands }: Areas): object {
  const declared = (field: Field | undefined) => field && schemaOf(field, "declared");
  const described = commands.map(({ path, meta, args, result }) => [
    path.join("/"),
    { ...meta, title: meta.title ?? titleOf(path.at(-1) ?? ""), args: declared(args), result: declared(result) },
  ]);
  return { config: declared(config), state: declared(state), commands: Object.fromEntries(described) };
}

function describeCollections({ collections }: ModuleModel): object | undefined {
  const described = collections.map((collection) => {
    const { name, meta, max, label } = collection;
    const about = { title: meta.title ?? titleOf(name), description: meta.description, max, label };
    return [name, { ...about, ...describeAreas(collection) }];
  });
  return described.length > 0 ? Object.fromEntries(described) : undefined;
}

function describeLogs({ logs }: ModuleModel): object | undefined {
  const described = logs.map(({ name, meta, keep, entry }) => [
    name,
    { ...meta, title: meta.title ?? titleOf(name), keep, entry: schemaOf(entry, "declared") },
  ]);
  return described.length > 0 ? Object.fromEntries(described) : undefined;
}

/** The answer of `/api/schema`: each module in the shape of its `defineModule`, with JSON Schemas for zod's. */
export function describeModules(modules: readonly ModuleModel[]): Record<string, object> {
  return Object.fromEntries(
    modules.map((module) => {
      const { name, title, description } = module;
      const lists = { collections: describeCollections(module), logs: describeLogs(module) };
      return [name, { title, description, ...describeAreas(module), ...lists }];
    }),
  );
}
