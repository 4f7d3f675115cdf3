import { z } from "zod";
import { compilePattern, longestMatch, UnsupportedPattern, widestCharacter } from "./automaton.ts";
import type { Bound, NumberType, Pattern, StringType } from "./model.ts";
import type { Site } from "./problem.ts";

/** The parts of zod's check definitions that matter here. */
interface Check {
  check?: string;
  format?: string;
  value?: number;
  inclusive?: boolean;
  minimum?: number;
  maximum?: number;
  length?: number;
  pattern?: RegExp;
  position?: number;
  params?: { espalierMaxBytes?: number; espalierNoRepeats?: boolean };
  error?: (issue: object) => unknown;
}

const MAX_STRING_BYTES = 4096;

/** A format such as `z.int()` is its own first check. */
export function checksOf(schema: z.ZodType): Check[] {
  const { def } = schema._zod;
  const checks = [def, ...(def.checks ?? []).map((check) => check._zod.def)] as Check[];
  return checks.filter(({ check }) => check !== undefined && check !== "meta" && check !== "describe");
}

export function refuseCheck({ check, format }: Check, site: Site): never {
  if (check === "overwrite") {
    site.refuse(
      "changes its value, as .trim() or .toLowerCase() do",
      "remove that, and refuse such values with .regex()",
    );
  }
  if (check === "custom") {
    site.refuse(
      "has a refinement, which cannot run on the device",
      "use bounds or .regex(), or check() in the module's C++",
    );
  }
  site.refuse(
    `has the check "${format ?? check}", which the device cannot make`,
    "use z.string().max(…).regex(…) instead",
  );
}

/** The fewest and the most items or characters, and the checks that say something else. */
export function readLengths(schema: z.ZodType): { least: number; most: number; others: Check[] } {
  const checks = checksOf(schema);
  const isLength = ({ check }: Check): boolean => /^(min_length|max_length|length_equals)$/.test(check ?? "");
  const lengths = checks.filter(isLength);
  return {
    least: Math.ceil(Math.max(0, ...lengths.map(({ minimum, length }) => minimum ?? length ?? 0))),
    most: Math.floor(Math.min(...lengths.map(({ maximum, length }) => maximum ?? length ?? Infinity))),
    others: checks.filter((check) => !isLength(check)),
  };
}

function tighter(known: Bound | undefined, bound: Bound, direction: 1 | -1): Bound | undefined {
  if (!Number.isFinite(bound.value)) return known;
  const gain = known ? (bound.value - known.value) * direction : 1;
  return gain > 0 || (gain === 0 && bound.exclusive) ? bound : known;
}

export function readNumber(schema: z.ZodType, site: Site): NumberType {
  const type: NumberType = { kind: "number", integer: false };
  const limit = (side: "min" | "max", value: number, exclusive: boolean): void => {
    type[side] = tighter(type[side], { value, exclusive }, side === "min" ? 1 : -1);
  };
  for (const check of checksOf(schema)) {
    const value = Number(check.value);
    if (check.check === "greater_than") limit("min", value, !check.inclusive);
    else if (check.check === "less_than") limit("max", value, !check.inclusive);
    else if (check.check === "multiple_of") {
      if (type.multipleOf !== undefined || !(value > 0))
        site.refuse("has a wrong .multipleOf()", "give it once, above 0");
      type.multipleOf = value;
    } else if (check.check === "number_format") {
      const format = check.format as keyof typeof z.core.util.NUMBER_FORMAT_RANGES;
      const [least, most] = z.core.util.NUMBER_FORMAT_RANGES[format];
      type.integer ||= format.includes("int");
      if (format === "float64") continue;
      limit("min", least, false);
      limit("max", most, false);
    } else refuseCheck(check, site);
  }
  if (type.integer && type.min && type.max) {
    type.min = {
      value: type.min.exclusive ? Math.floor(type.min.value) + 1 : Math.ceil(type.min.value) + 0,
      exclusive: false,
    };
    type.max = {
      value: type.max.exclusive ? Math.ceil(type.max.value) - 1 : Math.floor(type.max.value) + 0,
      exclusive: false,
    };
  }
  const { min, max } = type;
  if (min && max && (min.value > max.value || (min.value === max.value && (min.exclusive || max.exclusive)))) {
    site.refuse("has bounds that no number meets", "put .min() below .max()");
  }
  return type;
}

/** zod checks these formats with their pattern and nothing else. */
const patternFormats =
  /^(regex|starts_with|ends_with|includes|lowercase|uppercase|ipv4|cidrv4|mac|email|uuid|guid|hex|e164|date|time|datetime|nanoid|ulid)$/;
const hints: Record<string, string> = {
  ipv4: "an IPv4 address such as 192.168.1.20",
  hostname: "a host name such as sensor-1.local",
  email: "an e-mail address",
};

function readPattern(regex: RegExp, site: Site): Pattern {
  try {
    return { regex, automaton: compilePattern(regex) };
  } catch (error) {
    if (!(error instanceof UnsupportedPattern)) throw error;
    site.refuse(`has the pattern ${regex}, which ${error.message}`, "simplify it; several .regex() can share the work");
  }
}

function hintOf(check: Check): string | undefined {
  const message = check.format === "regex" ? check.error?.({}) : hints[check.format ?? ""];
  return typeof message === "string" ? message : undefined;
}

export function readString(schema: z.ZodType, site: Site, format: string | undefined): StringType {
  const { least, most, others } = readLengths(schema);
  const type: StringType = { kind: "string", minLength: least, maxLength: most, capacity: 0, patterns: [], format };
  for (const check of others) {
    const maxBytes = check.params?.espalierMaxBytes;
    if (maxBytes !== undefined) type.maxBytes = maxBytes;
    else if (check.format === "hostname") type.maxLength = Math.min(type.maxLength, 254);
    else if (check.pattern && patternFormats.test(check.format ?? "") && check.position === undefined) {
      type.patterns.push(readPattern(check.pattern, site));
    } else refuseCheck(check, site);
    if (/^(ipv4|hostname|email|uuid|date|time|mac)$/.test(check.format ?? "")) type.format = check.format;
    type.hint = hintOf(check) ?? type.hint;
  }
  type.maxLength = Math.min(type.maxLength, ...type.patterns.map(({ automaton }) => longestMatch(automaton)));
  if (type.maxLength === Infinity) site.refuse("is a string with no longest length", "add .max(64), or use utf8(64)");
  if (type.minLength > type.maxLength) site.refuse("has lengths that no string meets", "put .min() below .max()");
  const width = Math.min(
    type.format === "hostname" ? 1 : 4,
    ...type.patterns.map(({ automaton }) => widestCharacter(automaton)),
  );
  type.capacity = Math.min(type.maxLength * width, type.maxBytes ?? Infinity);
  if (type.capacity > MAX_STRING_BYTES) {
    const fix = `lower .max(), or use utf8(${MAX_STRING_BYTES}), which counts bytes and not characters`;
    site.refuse(`can take ${type.capacity} bytes, and a string may take ${MAX_STRING_BYTES}`, fix);
  }
  return type;
}
