import { join } from "node:path";
import { expect, test } from "vitest";
import { generate } from "../../../scripts/codegen/generate.ts";
import { UserError } from "../../../scripts/system/errors.ts";
import { schemaFile } from "../../lib/harness/harness.ts";
import { makeFolder } from "../../support/folders.ts";

async function failureOf(files: Record<string, string>, modules?: string[]) {
  const sourceDir = makeFolder(files);
  const options = {
    sourceDir,
    modules,
    name: "n",
    version: "1",
    embedded: false,
    outDir: join(sourceDir, "out"),
    typesFile: join(sourceDir, "t.d.ts"),
  };
  const error = await generate(options).then(
    () => undefined,
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(UserError);
  return error.message as string;
}

const ofModule = (definition: string) => failureOf({ "modules/m/schema.ts": schemaFile(definition) });

test.each([
  ['z.string().default("")', "x is a string with no longest length", ".max(64)"],
  ['z.string().max(2000).default("")', "x can take 8000 bytes", "utf8(4096)"],
  ["z.array(z.int()).default([])", "x is an array with no largest size", ".max(8)"],
  ["z.array(z.string()).max(2).default([])", "x[] is a string with no longest length", ".max(64)"],
  ["z.array(z.int().optional()).max(2).default([])", "x[] is optional", ".nullable()"],
  ["z.int().refine((n) => n > 1).default(2)", "x has a refinement", "check()"],
  ["z.int().default(2).refine((n) => n > 1)", "x has a refinement", "check()"],
  ["z.object({ a: z.int().default(1) }).refine(() => true).prefault({})", "x has a refinement", "check()"],
  ['z.string().max(3).trim().default("")', "x changes its value", ".regex()"],
  ["z.int().transform(String)", 'x is of the kind "pipe"', "remove .transform()"],
  ["z.int().catch(1)", 'x is of the kind "catch"', "remove .catch()"],
  ["z.union([z.int(), z.boolean()]).default(1)", 'x is of the kind "union"', "z.enum"],
  ["z.record(z.string(), z.int()).default({})", 'x is of the kind "record"', "array"],
  ["z.coerce.number().default(1)", "x coerces its value", "remove z.coerce"],
  ["z.url().max(9).optional()", 'x has the check "url"', ".regex("],
  ["z.string().max(9).regex(/(?!a)/).optional()", "which has a lookahead", "simplify"],
  ["z.string().max(9).regex(/a.{12}$/).optional()", "needs more than 1024 states", "simplify"],
  ["z.int().max(5).default(6)", "x has a default that it refuses itself", "change the default"],
  [
    "z.object({ a: z.int().max(5) }).prefault({ a: 6 })",
    "x has a default that it refuses itself at a",
    "change the default",
  ],
  ["z.number().default(() => Math.random())", "x has a default that changes", "fixed"],
  ['z.string().max(3).default("\\0")', "x has a default with a NUL", "remove"],
  ["z.int().gt(1).lt(2).optional()", "x has bounds that no number meets", ".min()"],
  ["z.int()", "x has no default", ".default("],
  ["z.object({ a: z.int().default(1) })", "x is a group that does not take", ".prefault({})"],
  ["z.object({ a: z.int().default(1) }).default({})", "x has a .default() that skips", ".prefault()"],
  ["z.looseObject({ a: z.int() }).optional()", "x allows unknown keys", "z.object"],
  ["z.int().default(1).meta({ secret: true })", "x is marked secret", "string"],
  ['z.string().max(1).meta({ secrets: true }).default("")', 'x has the unknown metadata "secrets"', "secret,"],
  [
    'z.array(z.string().max(1).default("").meta({ secret: true })).max(2).default([])',
    "x[] is a secret inside an array",
    "ssid",
  ],
  ["z.int().default(1).meta({ persist: 0.5 })", 'x has a wrong "persist": expected true, false, or', "docs"],
  ["z.array(z.int().meta({ persist: 60 })).max(2).default([])", "x[] has persist inside an array", "move persist"],
  ["z.int().default(1).meta({ persist: false, needsRestart: true })", "x takes effect at a restart", "remove"],
  ["z.int().meta({ persist: false })", "x is in RAM only", ".default("],
  ["z.int().default(1).meta({ history: 10 })", "x has a history", "remove"],
  ['z.enum(["a"]).default("a").meta({ labels: { b: "B" } })', 'x has a label for "b"', "remove"],
  ["z.object({ Value: z.int().default(1) }).prefault({})", "x.Value has the name of a route", "rename"],
  [
    'z.object({ "a b": z.int().default(1) }).prefault({})',
    "x.a b has a name that a URL or C++ cannot carry",
    "letters",
  ],
  ["z.object({ ab: z.int(), AB: z.int() }).optional()", 'x.AB shares the name "AB" with ab', "rename"],
  ['z.object({ a: z.int(), b: z.int().meta({ formerly: "a" }) }).optional()', 'x.b shares the name "a"', "rename"],
  [`${"z.array(".repeat(7)}z.int()${").max(1)".repeat(7)}.optional()`, "nested more than 6 levels", "flatten"],
  ["z.object({ valueOf: z.int().default(1) }).prefault({})", 'x has a member called "valueOf"', "rename"],
  ["5", "x is not a zod schema", "z.number()"],
])("the setting %s is refused, with the field and the fix", async (field, problem, fix) => {
  const [cause, advice] = (await ofModule(`{ config: z.object({ x: ${field} }) }`)).split("fix:");
  expect(cause).toMatch(/schema\.ts: config\.x/);
  expect([cause, advice]).toEqual([expect.stringContaining(problem), expect.stringContaining(fix)]);
});

test.each([
  ["{ settings: z.object({}) }", 'the module has the unknown key "settings"'],
  ["{ config: { x: z.int() } }", "config is not a zod schema"],
  ["{ config: z.int() }", "config must be an object"],
  ["{ state: z.object({ info: z.int() }) }", "state.info has the name of a route"],
  ["{ commands: { entities: z.object({}) } }", "commands.entities has the name of a route"],
  ["{ commands: { go: 1 } }", "commands.go is neither a command nor a group"],
  [
    "{ config: z.object({ go: z.int().default(1) }), commands: { Go: z.object({}) } }",
    "commands.Go has the same route as config.go",
  ],
  [
    "{ config: z.object({ t: z.int().default(1) }), state: z.object({ t: z.int() }) }",
    "state.t has the same route as config.t",
  ],
  ["{ config: z.object({ x: z.array(utf8(4000)).max(9).default([]) }) }", "the settings would take 36012 bytes of RAM"],
  [
    "{ state: z.object({ x: z.array(z.object({ a: z.boolean(), b: z.number(), c: z.boolean() }).nullable()).max(1024) }) }",
    "the state would take 32776 bytes of RAM",
  ],
  [
    `{ commands: { go: z.object({ x: z.array(z.object({ ${"n".repeat(32)}: z.boolean() })).max(1000) }) } }`,
    "the command m/go and its request would take",
  ],
  ["{ state: z.object({ new: z.int(), new_: z.int() }) }", "would both be new_"],
  ['{ requires: ["nothing"] }', 'there is no module "nothing", which m requires'],
  ['{ requires: ["m"] }', "modules require each other: m → m"],
  ["{ config: z.objekt({}) }", "schema.ts failed as it ran"],
  ["{ config: z.object({ }", "schema.ts:3:"],
])("the module %s is refused", async (definition, problem) => {
  expect(await ofModule(definition)).toContain(problem);
});

const helpers = `
  const list = (count, make) => Array.from({ length: count }, (_, index) => make(index));
  const many = (count, value) => Object.fromEntries(list(count, (index) => ["f" + index, value]));
  const nest = (levels, wrap, inner) => (levels ? nest(levels - 1, wrap, wrap(inner)) : inner);
  const loop = {};
  loop.again = loop;`;

test.each([
  ["{ state: z.object(many(20000, z.int())) }", "state.f10000 is past the 10,000 fields"],
  ["{ state: z.object(many(100, z.object(many(200, z.int())).optional())) }", "is past the 10,000 fields"],
  ["{ state: nest(6, (inner) => z.object(many(50, inner)), z.int()) }", "is past the 10,000 fields"],
  ["{ commands: nest(6, (inner) => many(50, inner), {}) }", "is past the 10,000 fields"],
  [
    "{ commands: many(99, command({ args: z.object(many(50, z.int())), result: z.object(many(50, z.int())) })) }",
    "10,000",
  ],
  ["{ state: z.object(many(1025, z.int())) }", "state has more than 1024 members"],
  ["{ state: nest(2000, (a) => z.object({ a }), z.int()) }", "is nested more than 6 levels deep"],
  ["{ commands: loop }", "do not let it contain itself"],
  ["{ state: z.object({ a: z.literal(list(200000, Number)) }) }", "state.a is past the 100,000 options"],
  ["{ state: z.object({ a: z.enum(list(257, String)) }) }", "1 to 256 strings"],
  ["{ state: z.object({ a: z.array(z.int()).max(1e9) }) }", "keep .max() from 1 to 1024"],
  ["{ state: z.object({ a: nest(3, (item) => z.array(item).max(1024), z.int()) }) }", "and may take 32768"],
])("the oversized module %s is refused with the limit", async (definition, problem) => {
  expect(await failureOf({ "modules/m/schema.ts": schemaFile(definition, helpers) })).toContain(problem);
});

test("modules count together, and none past the limit is run", async () => {
  const modulesOf = (count: number, source: (index: number) => string) =>
    Object.fromEntries(Array.from({ length: count }, (_, n) => [`modules/m${n + 10}/schema.ts`, source(n)]));
  const sources = [
    "{ state: z.object(many(10, z.int())) }",
    "{ state: z.object(many(10, z.object(many(999, z.int())))) }",
  ];
  expect(await failureOf(modulesOf(2, (n) => schemaFile(sources[n] as string, helpers)))).toMatch(
    /m11.*f9\.f989 is past/,
  );
  expect(await failureOf(modulesOf(40, (n) => (n < 32 ? schemaFile("{}") : "?")))).toContain("m42 is past the 32 that");
});

test("a module's name must be known, and must not be a route's", async () => {
  expect(await failureOf({ "modules/pump/schema.ts": schemaFile("{}") }, ["pumps"])).toMatch(
    /no module "pumps".*choose from pump, .*system/s,
  );
  expect(await failureOf({ "modules/config/schema.ts": schemaFile("{}") })).toContain(
    "the name of the route /api/config",
  );
  expect(await failureOf({ "modules/m/schema.ts": "export const x = 1;" })).toContain("export default defineModule");
});

test.each([
  ["c: z.object({})", "collections.c is not a collection", "write collection("],
  ["c: collection({ max: 251 })", "collections.c has the max 251", "from 1 to 250"],
  ["c: collection({ max: 2, size: 2 })", 'has the unknown key "size"', "it takes max, label"],
  ["state: collection({ max: 2 })", "collections.state has a name that the module's C++ needs", "rename"],
  ["Level: collection({ max: 2 })", "config.level has the same route as collections.Level", "rename"],
  ['c: collection({ max: 2, label: "name" })', 'has the label "name", which is no string', "utf8(24)"],
  ["c: collection({ max: 2, config: z.object({ id: z.int() }) })", "c.config.id has the same route as", "rename"],
  ["c: collection({ max: 2, state: z.object({ a: z.int() }), commands: { a: command({}) } })", "same route", "rename"],
  ['c: collection({ max: 2, config: z.object({ a: ref("d") }) })', 'c.config.a refers to "d"', "name one of c"],
  [
    'c: collection({ max: 2, config: z.object({ g: z.object({ k: utf8(4).default("").meta({ secret: true }) }) }) })',
    "c.config.g.k is a secret in a group",
    "a member of the item's config",
  ],
  ["c: collection({ max: 250, state: z.object({ a: utf8(200) }) })", "the state would take", "collections"],
])("the collections { %s } are refused with the cause and the fix", async (collections, cause, fix) => {
  const message = await ofModule(
    `{ config: z.object({ level: z.int().default(0) }), collections: { ${collections} } }`,
  );
  expect(message).toContain(cause);
  expect(message).toContain(fix);
});
