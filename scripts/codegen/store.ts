// Works out what the store needs to know of the schemas, and the most that they can have it hold.
import { cLiteral } from "../pack/c-literal.ts";
import { type Areas, childrenOf, type Field, isGroup, isList, MAX_ID, type ModuleModel } from "../schema/model.ts";
import { sum } from "../system/sizes.ts";
import { wrapped } from "./cpp-constants.ts";
import { integerBytes, isShortText, packedBytes, type Words } from "./packed-size.ts";

/** A record has 64 words. The rest are for those of an earlier firmware. */
const MAX_WORDS = 48;
const RECORD_FRAME = 18;
/** Accounts and network take 2.2 kB. The smallest layout has 4 kB, and other modules need some. */
const MAX_RESERVED = 3072;
const ID_MARK = "#";
const WORD_WITH_ID = 3;
const ID_BYTES = integerBytes(MAX_ID);

/** An entry that may be stored, or one for each item. */
interface Entry {
  path: string;
  /** The setting, state or collection that it counts for. */
  owner: string;
  count: number;
  field?: Field;
  /** Of a value without a field. */
  bytes?: number;
}

export interface StorePlan {
  words: string[];
  /** A bit for each module. */
  reservedModules: number;
  reservedBytes: number;
  /** The most that can be stored, in bytes. 0 when nothing is. */
  most: number;
  /** What takes the most of that, largest first. */
  largest: { path: string; bytes: number }[];
  /** Modules by which the device is reached, whose settings are too large to reserve room for. */
  unreserved: string[];
}

/** The values under groups, by their paths. */
function valuesIn(field: Field | undefined, path: string): [string, Field][] {
  if (!field || isList(field)) return [];
  return isGroup(field)
    ? field.type.members.flatMap((each) => valuesIn(each, `${path}/${each.name}`))
    : [[path, field]];
}

function storedValues({ config, state }: Areas, path: string): [string, Field][] {
  return [
    ...valuesIn(config, path).filter(([, { meta }]) => meta.persist !== false),
    ...valuesIn(state, path).filter(([, { meta }]) => meta.persist),
  ];
}

function entriesOf(module: ModuleModel): Entry[] {
  const own = storedValues(module, module.name).map(([path, field]) => ({ path, owner: path, count: 1, field }));
  const items = module.collections.flatMap((collection) => {
    const owner = `${module.name}/${collection.name}`;
    const count = collection.max;
    return [
      { path: owner, owner, count: 1, bytes: 2 + count * ID_BYTES },
      { path: `${owner}.lastId`, owner, count: 1, bytes: ID_BYTES },
      ...storedValues(collection, `${owner}/${ID_MARK}`).map(([path, field]) => ({ path, owner, count, field })),
    ];
  });
  return [...own, ...items];
}

const isOfItems = ({ path }: Entry): boolean => path.includes(ID_MARK);

function entryBytes(entry: Entry, words: Words): number {
  const { path, count, field, bytes = 0 } = entry;
  const spelled = path.replace(ID_MARK, String(MAX_ID)).length + 1;
  return count * ((words.has(path) ? WORD_WITH_ID : spelled) + (field ? packedBytes(field, words) : bytes));
}

function textsIn(field: Field): string[] {
  const { type } = field;
  const own = type.kind === "enum" ? type.options : type.kind === "object" ? type.members.map(({ name }) => name) : [];
  // A record ends each word with a NUL, and an empty one is none.
  return [...own.filter((text) => text && isShortText(text)), ...childrenOf(field).flatMap(textsIn)];
}

const listBytes = (words: Iterable<string>): number => sum([...words], (word) => Buffer.byteLength(word) + 1);

/** The paths, keys and options of items that are worth a place in the record's list. */
function chooseWords(entries: readonly Entry[]): string[] {
  const ofItems = entries.filter(isOfItems);
  const candidates = new Set(ofItems.flatMap(({ path, field }) => [path, ...(field ? textsIn(field) : [])]));
  const total = (words: Words) => listBytes(words) + sum(ofItems, (entry) => entryBytes(entry, words));
  const withAll = total(candidates);
  const without = (word: string) => new Set([...candidates].filter((other) => other !== word));
  return [...candidates]
    .map((word) => ({ word, gain: total(without(word)) - withAll }))
    .filter(({ gain }) => gain > 0)
    .sort((a, b) => b.gain - a.gain)
    .slice(0, MAX_WORDS)
    .map(({ word }) => word);
}

export function planStore(modules: readonly ModuleModel[]): StorePlan {
  const entries = modules.map(entriesOf);
  const words = chooseWords(entries.flat());
  const known = new Set(words);
  const bytesOf = (some: readonly Entry[]) => sum(some, (entry) => entryBytes(entry, known));

  const plan = { words, reservedModules: 0, reservedBytes: 0, unreserved: [] as string[] };
  const reaching = modules
    .flatMap((module, index) => (module.authenticates || module.keepOnReset ? { module, index } : []))
    .sort((a, b) => Number(b.module.authenticates) - Number(a.module.authenticates));
  for (const { module, index } of reaching) {
    const bytes = bytesOf(entries[index] ?? []);
    if (plan.reservedBytes + bytes > MAX_RESERVED) {
      plan.unreserved.push(module.name);
    } else {
      plan.reservedModules += 2 ** index;
      plan.reservedBytes += bytes;
    }
  }
  const all = entries.flat();
  const largest = [...new Set(all.map(({ owner }) => owner))]
    .map((path) => ({ path, bytes: bytesOf(all.filter(({ owner }) => owner === path)) }))
    .sort((a, b) => b.bytes - a.bytes)
    .slice(0, 3);
  return { ...plan, most: all.length > 0 ? RECORD_FRAME + listBytes(words) + bytesOf(all) : 0, largest };
}

/** Defines what storage/facts.h declares. */
export function storeSource({ words, reservedModules, reservedBytes }: StorePlan, capacity: number): string {
  const names = words.map((_, index) => `storeWord${index}`);
  const texts = words.map(
    (word, index) => `constexpr char ${names[index]}[] ESPALIER_FLASH = ${cLiteral(Buffer.from(word))};\n`,
  );
  const list = `constexpr const char* storeWords[] ESPALIER_FLASH = ${wrapped(names, 6)};\n`;
  const facts = [
    words.length > 0 ? "storeWords" : "nullptr",
    words.length,
    `${reservedModules}U`,
    reservedBytes,
    capacity,
  ];
  return `namespace espalier::core {
${words.length > 0 ? texts.join("") + list : ""}const StoreFacts storeFacts = {${facts.join(", ")}};
}  // namespace espalier::core
`;
}
