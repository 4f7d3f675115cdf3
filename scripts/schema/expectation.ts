import { flagsOf } from "./kinds.ts";
import type { ArrayType, Field, FieldType, NumberType, StringType } from "./model.ts";

const MAX_LIST = 90;

function listOf(options: readonly (string | number)[]): string {
  const list = `one of ${options.join(", ")}`;
  return list.length <= MAX_LIST ? list : `one of its ${options.length} options`;
}

function countOf(least: number, most: number, unit: string): string {
  const units = `${most} ${unit}${most === 1 ? "" : "s"}`;
  return least === most ? units : least > 0 ? `${least} to ${units}` : `at most ${units}`;
}

/** The bounds that an author wrote, without those that only come from the size of an integer. */
export function statedBounds({ min, max }: NumberType): Pick<NumberType, "min" | "max"> {
  const isStated = (value: number): boolean => Math.abs(value) !== Number.MAX_SAFE_INTEGER;
  return { min: min && isStated(min.value) ? min : undefined, max: max && isStated(max.value) ? max : undefined };
}

/** As in "one of the pins 0 to 5, 12, 13". */
function describePins({ options }: NumberType): string {
  if (!options) return "a pin";
  const runs: number[][] = [];
  for (const pin of options) {
    if (runs.at(-1)?.at(-1) === pin - 1) runs.at(-1)?.push(pin);
    else runs.push([pin]);
  }
  const list = runs.flatMap((run) => (run.length > 2 ? `${run[0]} to ${run.at(-1)}` : run.join(", ")));
  return `one of the pins ${list.join(", ")}`;
}

function describeFlags(type: ArrayType): string {
  const options = flagsOf(type);
  const isAny = type.minItems === 0 && type.maxItems === options.length;
  const count = isAny ? "any" : countOf(type.minItems, type.maxItems, "").replace(/ s?$/, "");
  const list = options.join(", ");
  return `a list of ${count} of ${list.length <= MAX_LIST - 30 ? list : `its ${options.length} options`}, without repeats`;
}

function describeNumber(type: NumberType): string {
  if (type.format === "gpio") return describePins(type);
  if (type.options) return listOf(type.options);
  const { min, max } = statedBounds(type);
  const range =
    min && max && !min.exclusive && !max.exclusive
      ? `from ${min.value} to ${max.value}`
      : [
          min && `${min.exclusive ? "above" : "of at least"} ${min.value}`,
          max && `${max.exclusive ? "below" : `${min ? "" : "of "}at most`} ${max.value}`,
        ]
          .filter(Boolean)
          .join(" and ");
  const steps = type.multipleOf && `in steps of ${type.multipleOf}`;
  const noun = type.format === "timestamp" ? "Unix milliseconds" : type.integer ? "a whole number" : "a number";
  return [noun, range, steps].filter(Boolean).join(" ");
}

function describeString(type: StringType): string {
  const length =
    type.maxBytes === type.maxLength
      ? countOf(type.minLength, type.maxBytes, "byte")
      : countOf(type.minLength, type.maxLength, "character");
  if (type.hint) return /^(ipv4|color|time-of-day)$/.test(type.format ?? "") ? type.hint : `${type.hint} (${length})`;
  const patterns = type.patterns.map(({ regex }) => regex).join(" and ");
  if (patterns.length > MAX_LIST / 2) return `text of ${length} in the form that the schema gives`;
  return `text of ${length}${patterns && ` that matches ${patterns}`}`;
}

function describeType(type: FieldType): string {
  switch (type.kind) {
    case "boolean":
      return "true or false";
    case "enum":
      return listOf(type.options);
    case "number":
      return describeNumber(type);
    case "string":
      return describeString(type);
    case "array":
      return type.format ? describeFlags(type) : `a list of ${countOf(type.minItems, type.maxItems, "item")}`;
    case "object":
      return "an object";
  }
}

/** What a field takes, as the end of the sentence "… must be". It gives the cause and the fix at once. */
export function expectationOf(field: Field): string {
  const { ref } = field.meta;
  return (ref ? `the id of an item in ${ref}` : describeType(field.type)) + (field.nullable ? ", or null" : "");
}
