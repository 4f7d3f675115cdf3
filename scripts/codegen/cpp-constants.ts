import { cLiteral } from "../pack/c-literal.ts";
import type { Automaton } from "../schema/automaton.ts";
import type { Bound, NumberType, StringType } from "../schema/model.ts";
import { doubleLiteral } from "./cpp-types.ts";

const DEAD_STATE = 0x7ff;
const ACCEPTS = 0x8000;

/** The nearest double past an exclusive bound, so that the device knows only inclusive ones. */
function inclusive(bound: Bound | undefined, direction: 1 | -1): number {
  if (!bound) return -direction * Number.MAX_VALUE;
  if (!bound.exclusive) return bound.value;
  if (bound.value === 0) return direction * Number.MIN_VALUE;
  const number = new Float64Array([bound.value]);
  const bits = new BigInt64Array(number.buffer);
  bits[0] = (bits[0] as bigint) + BigInt(direction * Math.sign(bound.value));
  return number[0] as number;
}

export function wrapped(items: readonly (string | number)[], perLine = 12): string {
  if (items.length <= perLine) return `{${items.join(", ")}}`;
  const lines = Array.from({ length: Math.ceil(items.length / perLine) }, (_, line) =>
    items.slice(line * perLine, (line + 1) * perLine).join(", "),
  );
  return `{\n    ${lines.join(",\n    ")}}`;
}

/** The constants in flash that the tables point at. Equal ones are defined once. */
export class CppConstants {
  readonly definitions: string[] = [];
  private readonly names = new Map<string, string>();

  /** Returns the constant's name. */
  define(stem: string, type: string, value: string, isArray = false): string {
    const key = `${type} ${isArray} ${value}`;
    let name = this.names.get(key);
    if (!name) {
      name = `${stem}${this.names.size}`;
      this.names.set(key, name);
      this.definitions.push(`constexpr ${type} ${name}${isArray ? "[]" : ""} ESPALIER_FLASH = ${value};`);
    }
    return name;
  }

  text(text: string): string {
    return text ? this.define("text", "char", cLiteral(Buffer.from(text)), true) : "nullptr";
  }

  numberRule(type: NumberType): string {
    return `&${this.define("rule", "NumberRule", this.numberLimits(type))}`;
  }

  refRule(type: NumberType, collection: string): string {
    return `&${this.define("rule", "RefRule", `{${this.numberLimits(type)}, ${this.text(collection)}}`)}`;
  }

  stringRule({ patterns, minLength, maxLength, capacity, format }: StringType): string {
    const automata = patterns.map(({ automaton }) => this.automaton(automaton));
    const list = automata.length > 0 ? this.define("patterns", "Automaton", wrapped(automata), true) : "nullptr";
    const rule = [list, minLength, maxLength, capacity, automata.length, format === "hostname"];
    return `&${this.define("rule", "StringRule", `{${rule.join(", ")}}`)}`;
  }

  private numberLimits({ min, max, multipleOf = 0, options }: NumberType): string {
    const list = options ? this.define("options", "double", wrapped(options.map(doubleLiteral)), true) : "nullptr";
    const numbers = [inclusive(min, 1), inclusive(max, -1), multipleOf].map(doubleLiteral);
    return `{${numbers.join(", ")}, ${list}, ${options?.length ?? 0}}`;
  }

  private automaton({ bands, next, accepts, utf16 }: Automaton): string {
    const edges: string[] = [];
    const rows = next.map((row, state) => {
      const first = edges.length;
      for (const [band, to] of row.entries()) {
        if (row[band + 1] === to) continue;
        const last = (bands[band + 1] ?? 0x110000) - 1;
        edges.push(`0x${(last * 2048 + (to < 0 ? DEAD_STATE : to)).toString(16)}`);
      }
      return first + (accepts[state] ? ACCEPTS : 0);
    });
    const table = [
      this.define("rows", "uint16_t", wrapped(rows), true),
      this.define("edges", "uint32_t", wrapped(edges, 8), true),
    ];
    return `{${table.join(", ")}, ${utf16}}`;
  }
}
