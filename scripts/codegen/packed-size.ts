// The most bytes that the store takes for a value. storage/packing.cpp does the packing, and docs/storage.md describes it.
import type { Field, NumberType, ObjectType, StringType } from "../schema/model.ts";
import { sum } from "../system/sizes.ts";

const MAX_SHORT_TEXT = 32;
const MAX_INTEGER = 0xffff;
/** As in "-0.0000012345678901234567". */
const LONGEST_NUMBER = 25;
/** The keys that one object leaves for the next, each with a byte after it. */
const KEY_MEMORY = 46;

/** The texts that take one byte. */
export type Words = ReadonlySet<string>;

export const integerBytes = (value: number): number => (value < 64 ? 1 : value < 4096 ? 2 : 3);
const decimalBytes = (characters: number): number => 1 + Math.ceil(characters / 2);
const spelledBytes = (size: number): number => size + (size > MAX_SHORT_TEXT ? 2 : 1);
const textBytes = (text: string, words: Words): number => (words.has(text) ? 1 : spelledBytes(Buffer.byteLength(text)));

/** Whether it is short enough to be a word. */
export const isShortText = (text: string): boolean => Buffer.byteLength(text) <= MAX_SHORT_TEXT;

function numberBytes({ integer, min, max, options }: NumberType): number {
  const exactly = (value: number) =>
    Number.isInteger(value) && value >= 0 && value <= MAX_INTEGER
      ? integerBytes(value)
      : decimalBytes(String(value).length);
  if (options) return Math.max(1, ...options.map(exactly));
  if (!integer) return decimalBytes(LONGEST_NUMBER);
  const [least, most] = [min?.value ?? Number.MIN_SAFE_INTEGER, max?.value ?? Number.MAX_SAFE_INTEGER];
  return Math.max(exactly(Math.floor(least)), exactly(Math.ceil(most)));
}

function stringBytes({ minLength, maxLength, capacity, patterns }: StringType): number {
  const isHex = patterns.some(({ regex }) => /^\^\[0-9a-f\](\*|\+|\{32\})\$$/.test(regex.source) && !regex.ignoreCase);
  return isHex && minLength === 32 && maxLength === 32 ? 17 : spelledBytes(capacity);
}

const holdsObject = ({ type }: Field): boolean =>
  type.kind === "object" || (type.kind === "array" && holdsObject(type.item));
const keyBytes = ({ members }: ObjectType, words: Words): number =>
  sum(members, ({ name }) => 1 + textBytes(name, words));

/** Whether each object of an array has the keys of the one before, and the packer is sure to remember them. */
const repeatsKeys = ({ members }: ObjectType): boolean =>
  members.every((member) => !member.optional && !holdsObject(member) && isShortText(member.name)) &&
  sum(members, ({ name }) => Buffer.byteLength(name) + 1) <= KEY_MEMORY;

export function packedBytes({ type }: Field, words: Words): number {
  switch (type.kind) {
    case "boolean":
      return 1;
    case "number":
      return numberBytes(type);
    case "string":
      return stringBytes(type);
    case "enum":
      return Math.max(...type.options.map((option) => textBytes(option, words)));
    case "object":
      return 2 + keyBytes(type, words) + sum(type.members, (member) => packedBytes(member, words));
    case "array": {
      const { item, maxItems } = type;
      const each = packedBytes(item, words);
      if (item.type.kind !== "object" || item.nullable) return 2 + maxItems * each;
      const saved = 1 + (repeatsKeys(item.type) ? keyBytes(item.type, words) : 0);
      return 2 + maxItems * each - Math.max(0, maxItems - 1) * saved;
    }
  }
}
