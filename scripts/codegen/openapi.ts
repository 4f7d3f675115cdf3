import { type Field, type ModuleModel, titleOf } from "../schema/model.ts";
import { type JsonSchema, orNull, schemaOf } from "./json-schema.ts";
import { logPaths } from "./openapi-logs.ts";
import { descendantsOf, type TreeNode, treeOf } from "./tree.ts";

type Operations = Record<string, object>;

const ref = (name: string): JsonSchema => ({ $ref: `#/components/schemas/${name}` });
const content = (schema: JsonSchema): object => ({ "application/json": { schema } });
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
        damagedCopy: { type: "boolean" },
        unsaved: { const: true },
        rejected: { type: "array", items: text },
      },
      ["status", "damagedCopy", "rejected"],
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
      default: { $ref: "#/components/responses/Error" },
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

function entityPaths(module: string, node: TreeNode): [string, Operations][] {
  const path = ["/api", module, ...node.path].join("/");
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

function modulePaths(module: ModuleModel): [string, Operations][] {
  const { name, config } = module;
  const nodes = descendantsOf(treeOf(module));
  // Such a module leaves its paths to routes of its own.
  if (nodes.length === 0) return [];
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
    ...nodes.flatMap((node) => entityPaths(name, node)),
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
      responses: { Error: { description: "Refused; nothing has changed", content: content(ref("Error")) } },
      schemas: { ...sharedSchemas, ...Object.fromEntries(schemas) },
    },
  };
}
