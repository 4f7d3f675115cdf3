import type { ArrayType, Field, FieldType, NumberType } from "./model.ts";
import type { Site } from "./problem.ts";

// The kinds of field that the helpers of index.ts make. Each marks its zod schema with a format.

/** The type that each format belongs on, and the helper that makes both. */
const marks = {
  "time-of-day": ["string", "timeOfDay()"],
  timestamp: ["number", "timestamp()"],
  gpio: ["number", "gpio()"],
  "gpio-output": ["number", "gpio({ output: true })"],
  flags: ["array", "flags([…])"],
  weekdays: ["array", "weekdays()"],
} as const;

export const kindFormats = Object.keys(marks) as (keyof typeof marks)[];

export const isPin = (field: Field): field is Field<NumberType> =>
  field.type.kind === "number" && field.type.format === "gpio";

export const isTimeOfDay = ({ type }: Field): boolean => type.kind === "string" && type.format === "time-of-day";

export const isTimestamp = ({ type }: Field): boolean => type.kind === "number" && type.format === "timestamp";

export const isFlags = ({ type }: Field): boolean => type.kind === "array" && type.format !== undefined;

/** The options of `flags()` and `weekdays()`; none for any other type. */
export const flagsOf = (type: FieldType): string[] =>
  type.kind === "array" && type.format && type.item.type.kind === "enum" ? type.item.type.options : [];

function checkFlags(type: ArrayType, site: Site): void {
  const options = flagsOf(type);
  if (options.length === 0) site.refuse("has flags that are not strings", 'write flags(["a", "b"])');
  const odd = options.find((option) => !option || option.includes(",") || option !== option.trim());
  if (odd !== undefined) {
    const fix = "give it a name with no comma, and no space at its ends; labels can say the rest";
    site.refuse(`has the flag ${JSON.stringify(odd)}, which a list such as "a,b" cannot carry`, fix);
  }
  if (type.maxItems > options.length) site.refuse("has a flag twice", "name each flag once");
}

/** The type as its helper means it. */
export function withKind(type: FieldType, format: string | undefined, site: Site): FieldType {
  const mark = kindFormats.find((known) => known === format);
  if (!mark) return type;
  const [kind, helper] = marks[mark];
  const refuse = (): never => site.refuse(`has the format "${mark}", which does not suit its type`, `write ${helper}`);
  if (type.kind !== kind) refuse();
  if (type.kind === "array") {
    const flags = { ...type, format: mark as ArrayType["format"] };
    checkFlags(flags, site);
    return flags;
  }
  if (type.kind !== "number") return type.kind === "string" && type.capacity === 5 ? type : refuse();
  if (!type.integer) refuse();
  return mark === "timestamp" ? { ...type, format: mark } : { ...type, format: "gpio", output: mark === "gpio-output" };
}

/** The author's description, with what a bare number or string would leave a programmer to guess. */
export function descriptionOf(field: Field): string | undefined {
  const meaning = isTimestamp(field) ? "Unix milliseconds" : isTimeOfDay(field) ? "HH:MM" : undefined;
  const { description } = field.meta;
  return description && meaning ? `${description} (${meaning})` : (description ?? meaning);
}
