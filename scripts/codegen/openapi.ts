import { type CollectionModel, type Field, itemId, type ModuleModel, titleOf } from "../schema/model.ts";
import { type JsonSchema, orNull, schemaOf } from "./json-schema.ts";
import { logPaths } from "./openapi-logs.ts";
import { descendantsOf, type GroupNode, type TreeNode, treeOf } from "./tree.ts";

type Operations = Record<string, object>;

const ref = (name: string): JsonSchema => ({ $ref: `#/components/schemas/${name}` });
const content = (schema: JsonSchema): object => ({ "application/json": { schema } });
const refusal = (description: string): object => ({ description, content: content(ref("Error")) });
const anyRefusal = { $ref: "#/components/responses/Error" };
const anyObject = { type: "object" };
const text = { type: "string" };

const objectOf = (
  properties: Record<string, JsonSchema>,
  required: string[] = Object.keys(properties),
): JsonSchema => ({
  type: "object",
  properties,
  required: required.length > 0 ? required : undefined,
});
const closed = (schema: JsonSchema): JsonSchema => ({ ...schema, additionalProperties: false });

const sharedSchemas: Record<string, JsonSchema> = {
  Error: objectOf({ code: text, message: text, path: text }),
  Entity: objectOf({ name: text, type: text, writable: { type: "boolean" }, value: {} }, ["name", "type", "writable"]),
  Info: objectOf({
    name: text,
    version: text,
    chip: text,
    uptime: { type: "integer", description: "Seconds" },
    memory: objectOf({ free: { type: "integer" }, largestBlock: { type: "integer" } }),
    schemaHash: text,
    role: { enum: ["guest", "viewer", "admin"] },
    restartNeeded: { type: "boolean" },
    storage: objectOf(
      {
        status: { enum: ["ok", "recovered", "lost"] },
        used: { type: "integer" },
        size: { type: "integer" },
        damagedCopy: { type: "boolean" },
        unsaved: { const: true },
        rejected: { type: "array", items: text },
      },
      ["status", "used", "size", "damagedCopy", "rejected"],
    ),
    modules: {
      type: "object",
      additionalProperties: objectOf({ started: { type: "boolean" }, error: text }, ["started"]),
    },
  }),
};

function operation(tag: string, summary: string, answer: JsonSchema, body?: JsonSchema, bodyRequired = true): object {
  return {
    tags: [tag],
    summary,
    requestBody: body && { required: bodyRequired, content: content(body) },
    responses: {
      200: { description: "OK", content: content(answer) },
      default: anyRefusal,
    },
  };
}

function configOperations(tag: string, read: JsonSchema, replace: JsonSchema, merge: JsonSchema): Operations {
  const patch = operation(tag, "Change settings; null resets one", read, merge);
  return {
    get: operation(tag, "Read the settings", read),
    patch,
    post: patch,
    put: operation(tag, "Replace the settings", read, replace),
    delete: operation(tag, "Return to factory values", read),
  };
}

/** What a live value may read as. The firmware is not held to the bounds of state, and a failed sensor gives null. */
function liveSchema(field: Field): JsonSchema {
  const { type } = schemaOf({ ...field, nullable: false }, "read");
  return orNull({ type });
}

const bareOrWrapped = (value: JsonSchema): JsonSchema => ({ anyOf: [value, closed(objectOf({ value }))] });

/** `base` is the route of the module, or of an item. */
function entityPaths(module: string, base: string, node: TreeNode): [string, Operations][] {
  const path = [base, ...node.path].join("/");
  if (node.kind === "group") return [];
  const title = (node.kind === "command" ? node.command : node.field).meta.title ?? titleOf(node.path.at(-1) ?? "");
  const get = operation(module, title, ref("Entity"));
  if (node.kind === "command") {
    const { args, result } = node.command;
    const needsBody = args.type.members.some(({ required }) => required);
    const [first, second] = args.type.members;
    const named = schemaOf(args, "argument");
    const lone = first && !second && first.type.kind !== "object" ? schemaOf(first, "argument") : undefined;
    const body = first ? (lone ? { anyOf: [named, lone] } : named) : orNull(named);
    const call = operation(module, title, result ? anyObject : closed(anyObject), body, needsBody);
    return [[path, { get, post: call, put: call }]];
  }
  const { field } = node;
  const read =
    node.kind === "state"
      ? liveSchema(field)
      : schemaOf({ ...field, nullable: field.nullable || field.optional }, "read");
  const bare: [string, Operations] = [`${path}/value`, { get: operation(module, title, read) }];
  if (node.kind === "state") return [[path, { get }], bare];
  const set = operation(module, title, ref("Entity"), bareOrWrapped(schemaOf(field, "single")));
  return [[path, { get, post: set, put: set }], bare];
}

/** Settings and state together. A viewer gets no member that is for administrators. */
function valuesSchema({ children }: GroupNode, first: Record<string, JsonSchema> = {}): JsonSchema {
  const properties = { ...first };
  const required = Object.keys(first);
  for (const node of children) {
    const name = node.path.at(-1) as string;
    if (node.kind === "group") properties[name] = valuesSchema(node);
    if (node.kind !== "config" && node.kind !== "state") continue;
    const { field } = node;
    properties[name] = node.kind === "state" ? liveSchema(field) : schemaOf(field, "read");
    if (!field.optional && field.meta.access !== "admin") required.push(name);
  }
  return closed(objectOf(properties, required));
}

function collectionSchemas(module: ModuleModel, collection: CollectionModel): [string, JsonSchema][] {
  const { name, config } = collection;
  const settings = (use: "replace" | "merge"): JsonSchema => (config ? schemaOf(config, use) : closed(anyObject));
  return [
    [`${module.name}.${name}.item`, valuesSchema(treeOf(collection), { id: schemaOf(itemId, "read") })],
    [`${module.name}.${name}.replace`, settings("replace")],
    [`${module.name}.${name}.merge`, settings("merge")],
  ];
}

function collectionPaths(module: ModuleModel, collection: CollectionModel): [string, Operations][] {
  const tag = module.name;
  const { name, meta, max, config } = collection;
  const title = meta.title ?? titleOf(name);
  const schema = (use: string): JsonSchema => ref(`${tag}.${name}.${use}`);
  const item = schema("item");
  const needsBody = config?.type.members.some(({ required }) => required) ?? false;
  const add = {
    ...operation(tag, `${title}: add an item`, item, schema("replace"), needsBody),
    responses: {
      201: { description: "Added, with the id that the device has given it", content: content(item) },
      409: refusal(`There are ${max} items already, or the module has refused`),
      default: anyRefusal,
    },
  };
  const remove = {
    ...operation(tag, `${title}: remove an item`, item),
    responses: {
      200: { description: "Removed", content: content(closed(anyObject)) },
      409: refusal("A setting refers to the item, or the module has refused"),
      default: anyRefusal,
    },
  };
  const patch = operation(tag, `${title}: change an item's settings; null resets one`, item, schema("merge"));
  const put = operation(tag, `${title}: replace an item's settings`, item, schema("replace"));
  const list = operation(tag, `${title}: the items, in the owner's order`, { type: "array", items: item });
  const base = `/api/${tag}/${name}/{id}`;
  const ofItem: [string, Operations][] = [
    [base, { get: operation(tag, `${title}: read an item`, item), patch, post: patch, put, delete: remove }],
    ...descendantsOf(treeOf(collection)).flatMap((node) => entityPaths(tag, base, node)),
  ];
  const parameters = [{ $ref: "#/components/parameters/id" }];
  return [
    [`/api/${tag}/${name}`, { get: list, post: add }],
    ...ofItem.map(([path, operations]): [string, Operations] => [path, { parameters, ...operations }]),
  ];
}

function modulePaths(module: ModuleModel): [string, Operations][] {
  const { name, config } = module;
  const nodes = descendantsOf(treeOf(module));
  // Such a module leaves its paths to routes of its own.
  if (nodes.length === 0 && module.collections.length === 0) return [];
  const list = { type: "array", items: ref("Entity") };
  const views: [string, string, JsonSchema][] = [
    ["values", "Settings and state", anyObject],
    ["info", "Values with their titles", anyObject],
    ["entities", "Values with their types and limits", list],
    ["commands", "What can be called", list],
  ];
  const schemas = [ref(`${name}.read`), ref(`${name}.replace`), ref(`${name}.merge`)] as const;
  return [
    ...(config ? [[`/api/config/${name}`, configOperations(name, ...schemas)] as [string, Operations]] : []),
    ...views.map(([view, summary, answer]): [string, Operations] => [
      `/api/${name}/${view}`,
      { get: operation(name, summary, answer) },
    ]),
    ...nodes.flatMap((node) => entityPaths(name, `/api/${name}`, node)),
    ...module.collections.flatMap((collection) => collectionPaths(module, collection)),
  ];
}

/** The answer of `/api/openapi.json`. docs/api.md has the lenient forms that a JSON Schema cannot state. */
export function describeApi(modules: readonly ModuleModel[], title: string, version: string): object {
  const configs = modules.flatMap(({ name, config }) => (config ? [{ name, config }] : []));
  const all = (schema: (name: string) => JsonSchema): JsonSchema =>
    closed(objectOf(Object.fromEntries(configs.map(({ name }) => [name, schema(name)])), []));
  const hasAccounts = modules.some(({ authenticates }) => authenticates);
  const ofAllModules = [
    all((name) => ref(`${name}.read`)),
    all((name) => ref(`${name}.replace`)),
    all((name) => ({ anyOf: [ref(`${name}.merge`), { type: "null" }] })),
  ] as const;
  const schemas = configs.flatMap(({ name, config }) =>
    (["read", "replace", "merge"] as const).map((use) => [`${name}.${use}`, schemaOf(config, use)]),
  );
  const ofItems = modules.flatMap((module) => module.collections.flatMap((one) => collectionSchemas(module, one)));
  const id = { name: "id", in: "path", required: true, description: "Of an item", schema: schemaOf(itemId, "read") };
  return {
    openapi: "3.1.0",
    info: { title, version },
    // Optional, because a device is open until it has been claimed.
    security: hasAccounts ? [{ token: [] }, {}] : undefined,
    paths: {
      "/api/info": { get: operation("device", "About the device", ref("Info")) },
      "/api/schema": { get: operation("device", "JSON Schema for each module", anyObject) },
      "/api/config": configOperations("device", ...ofAllModules),
      ...Object.fromEntries(modules.flatMap(modulePaths)),
      ...Object.fromEntries(modules.flatMap(logPaths)),
    },
    components: {
      securitySchemes: hasAccounts ? { token: { type: "http", scheme: "bearer" } } : undefined,
      parameters: ofItems.length > 0 ? { id } : undefined,
      responses: { Error: refusal("Refused; nothing has changed") },
      schemas: { ...sharedSchemas, ...Object.fromEntries([...schemas, ...ofItems]) },
    },
  };
}
