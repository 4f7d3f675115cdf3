import type { Field, FieldType, NumberType, StringType } from "./model.ts";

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

function describeNumber(type: NumberType): string {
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
  return [type.integer ? "a whole number" : "a number", range, steps].filter(Boolean).join(" ");
}

function describeString(type: StringType): string {
  const length =
    type.maxBytes === type.maxLength
      ? countOf(type.minLength, type.maxBytes, "byte")
      : countOf(type.minLength, type.maxLength, "character");
  if (type.hint) return type.format === "ipv4" || type.format === "color" ? type.hint : `${type.hint} (${length})`;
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
      return `a list of ${countOf(type.minItems, type.maxItems, "item")}`;
    case "object":
      return "an object";
  }
}

/** What a field takes, as the end of the sentence "… must be". It gives the cause and the fix at once. */
export function expectationOf(field: Field): string {
  const { ref } = field.meta;
  return (ref ? `the id of an item in ${ref}` : describeType(field.type)) + (field.nullable ? ", or null" : "");
}
