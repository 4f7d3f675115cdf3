import { decode } from "@msgpack/msgpack";

export type Value = null | boolean | number | string | Value[] | Values;
export type Values = { [name: string]: Value };

const MAX_DEPTH = 16;

const isMap = (value: unknown): value is Values =>
  typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype;

/** As over HTTP, a sensor's `21.3f` reads 21.3. */
function withFloatDigits(number: number): number {
  if (Math.abs(number) >= 1e6 || Math.fround(number) !== number) return number;
  for (let digits = 1; ; digits++) {
    const shorter = Number(number.toPrecision(digits));
    if (Math.fround(shorter) === number) return shorter;
  }
}

function toValue(decoded: unknown, depth: number): Value {
  if (depth > MAX_DEPTH) throw new RangeError("nested too deeply");
  if (decoded === null || typeof decoded === "string" || typeof decoded === "boolean") return decoded;
  if (typeof decoded === "number") return Number.isFinite(decoded) ? withFloatDigits(decoded) : null;
  if (Array.isArray(decoded)) return decoded.map((item) => toValue(item, depth + 1));
  if (!isMap(decoded)) throw new TypeError("a type that the format does not have");
  return Object.fromEntries(Object.entries(decoded).map(([name, member]) => [name, toValue(member, depth + 1)]));
}

/** The content of a whole message, or undefined when it does not follow the format. */
export function readPayload(bytes: Uint8Array): { name: string; state: Values } | undefined {
  try {
    const payload = toValue(decode(bytes, { maxArrayLength: bytes.length, maxMapLength: bytes.length }), 0);
    if (!isMap(payload) || typeof payload.name !== "string" || !isMap(payload.state)) return undefined;
    return { name: payload.name, state: payload.state };
  } catch {
    return undefined;
  }
}
