import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import type { FieldMeta } from "./index.ts";
import { withKind } from "./kinds.ts";
import { type Area, type Field, type FieldType, type Json, setFallback } from "./model.ts";
import type { Site } from "./problem.ts";
import { checksOf, readLengths, readNumber, readString, refuseCheck } from "./read-checks.ts";
import { checkMetaFits, readMeta } from "./read-meta.ts";
import { checkShowIf } from "./show-if.ts";

const MAX_ITEMS = 1024;
const MAX_OPTION_BYTES = 63;

const wrappers = ["optional", "nullable", "default", "prefault", "nonoptional", "readonly"];

const advice: Record<string, string> = {
  pipe: "remove .transform() or .pipe(), and convert the value in C++",
  catch: "remove .catch(); a stored value that does not fit falls back to the default by itself",
  record: "use an array of objects with a .max()",
  map: "use an array of objects with a .max()",
  set: "use flags([…]), or z.array(…).max(…)",
  tuple: "use z.array(…).length(…) or an object",
  union: "use z.enum([…]), .nullable(), or an object with optional members",
  date: "use z.iso.date(), or timestamp()",
  bigint: "use z.int(), which holds 53 bits",
};

export const isSchema = (value: unknown): value is z.ZodType => value instanceof z.ZodType;

export function layersOf(schema: z.ZodType): z.ZodType[] {
  const { type, innerType } = schema._zod.def as { type: string; innerType?: z.ZodType };
  return innerType && wrappers.includes(type) ? [schema, ...layersOf(innerType)] : [schema];
}

/** The values of an enum, a literal or a union of those. */
export function optionsOf(schema: z.ZodType): unknown[] | undefined {
  const { values } = schema._zod;
  return values && /^(enum|literal|union)$/.test(schema.type) ? [...values] : undefined;
}

function readOptions(options: unknown[], site: Site): FieldType {
  if (options.length > 0 && options.every((option): option is number => Number.isFinite(option))) {
    const bound = (value: number) => ({ value, exclusive: false });
    const integer = options.every(Number.isSafeInteger);
    return { kind: "number", integer, options, min: bound(Math.min(...options)), max: bound(Math.max(...options)) };
  }
  if (options.length === 0 || options.length > 256 || !options.every((option) => typeof option === "string")) {
    site.refuse("has options that are not 1 to 256 strings, or all numbers", "use z.enum([…]) or z.literal([1, 2])");
  }
  const long = options.find((option) => Buffer.byteLength(option) > MAX_OPTION_BYTES || hasForbiddenText(option));
  if (long)
    site.refuse(`has the option ${JSON.stringify(long)}`, `keep it plain text of at most ${MAX_OPTION_BYTES} bytes`);
  return { kind: "enum", options };
}

/** The device refuses NUL and lone surrogates. */
export function hasForbiddenText(value: unknown): boolean {
  if (typeof value === "string") return value.includes("\0") || /\p{Surrogate}/u.test(value);
  return typeof value === "object" && value !== null && Object.values(value).some(hasForbiddenText);
}

function readType(schema: z.ZodType, meta: FieldMeta & { format?: string }, area: Area, site: Site): FieldType {
  if ("coerce" in schema._zod.def && schema._zod.def.coerce) {
    site.refuse("coerces its value", "remove z.coerce; the routes for single values are lenient by themselves");
  }
  if (schema.type === "number") return readNumber(schema, site);
  if (schema.type === "string") return readString(schema, site, meta.format);
  if (schema instanceof z.ZodArray) {
    const { least, most, others } = readLengths(schema);
    for (const check of others) if (!check.params?.espalierNoRepeats) refuseCheck(check, site);
    if (most === Infinity) site.refuse("is an array with no largest size", "add .max(8)");
    if (most < 1 || most > MAX_ITEMS || least > most)
      site.refuse(`is an array of ${least} to ${most} items`, `keep .max() from 1 to ${MAX_ITEMS}, and above .min()`);
    const item = readField("", schema.element as z.ZodType, area, site.at("[]"), meta);
    if (item.optional) site.at("[]").refuse("is optional, which JSON cannot say of an item", "use .nullable()");
    return { kind: "array", item, minItems: least, maxItems: most };
  }
  for (const check of checksOf(schema)) refuseCheck(check, site);
  if (schema instanceof z.ZodObject) {
    const { catchall } = schema._zod.def;
    if (catchall && catchall._zod.def.type !== "never") site.refuse("allows unknown keys", "use z.object({…})");
    const members = Object.entries(schema.shape).map(([name, member]) =>
      readField(name, member, area, site.at(name), meta),
    );
    checkShowIf(members, site);
    return { kind: "object", members };
  }
  if (schema.type === "boolean") return { kind: "boolean" };
  const options = optionsOf(schema);
  if (options) return readOptions(options, site);
  site.refuse(
    `is of the kind "${schema.type}", which the device has no type for`,
    advice[schema.type] ?? "see docs/schemas.md for the types",
  );
}

/** What zod makes of the field when it is left out. zod does not check a default, so that is done here. */
function readAbsence(
  schema: z.ZodType,
  layers: z.ZodType[],
  site: Site,
): Pick<Field, "required" | "optional" | "declared"> {
  const parse = () => z.object({ value: schema }).safeParse({});
  const absent = parse();
  const refuse = (error: z.ZodError): never => {
    const [{ path = [], message = "" } = {}] = error.issues.map((issue) => ({ ...issue, path: issue.path.slice(1) }));
    const member = String(path.at(-1));
    if (member in {}) {
      site.refuse(`has a member called "${member}", which zod finds in every object, even {}`, "rename that member");
    }
    const where = path.length > 0 ? ` at ${path.join(".")}` : "";
    site.refuse(`has a default that it refuses itself${where}: ${message}`, "change the default or the bounds");
  };
  if (!absent.success) {
    return layers.some(({ type }) => type === "prefault") ? refuse(absent.error) : { required: true, optional: false };
  }
  const declared = absent.data.value as Json | undefined;
  if (declared === undefined) return { required: false, optional: true };
  const again = z.object({ value: schema }).safeParse(absent.data);
  if (!again.success) refuse(again.error);
  if (!isDeepStrictEqual(again.data, absent.data)) {
    site.refuse(
      "has a .default() that skips the defaults inside it, or has unknown keys",
      "write .prefault() in its place",
    );
  }
  if (!isDeepStrictEqual(parse().data, absent.data)) site.refuse("has a default that changes", "give a fixed value");
  if (hasForbiddenText(declared)) site.refuse("has a default with a NUL or a lone surrogate", "remove that character");
  return { required: false, optional: false, declared };
}

/** Reads a zod schema, and refuses what the device could not enforce. */
export function readField(name: string, schema: unknown, area: Area, site: Site, parentMeta: FieldMeta = {}): Field {
  if (!isSchema(schema)) site.refuse("is not a zod schema", "write it with z, as in z.number() or z.object({…})");
  const layers = layersOf(schema);
  for (const wrapper of layers.slice(0, -1)) for (const check of checksOf(wrapper)) refuseCheck(check, site);
  const { format, ...meta } = readMeta(layers, parentMeta, site);
  if (meta.showIf && name === "") site.refuse("has a showIf, but no siblings", "move it to a member of an object");
  const type = withKind(readType(layers.at(-1) as z.ZodType, { ...meta, format }, area, site), format, site);
  checkMetaFits(meta, parentMeta, type, area, site);
  const field: Field = {
    name,
    type,
    meta,
    nullable: schema.safeParse(null).success,
    ...readAbsence(schema, layers, site),
  };
  setFallback(field, field.declared);
  return field;
}
