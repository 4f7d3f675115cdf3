import type { Geometry } from "../target.ts";
import { checksum, MAGIC, NONE, spansOf, Tag } from "./format.ts";

/** A driver refuses a newer version than its own, and ESP8266 then formats the partition. */
const DISK_VERSION = 0x0002_0000;
/** ESP8266's cache size: a longer inline file does not fit its buffer. */
const INLINE_MAX = 64;
/** A commit ends on a multiple of every driver's program size, so that a driver can append to it. */
const COMMIT_ALIGNMENT = 256;
/** The revision count, a tail, and the checksum. */
const COMMIT_OVERHEAD = 4 + 12 + 8;
/** littlefs itself splits a metadata pair at this count, or when it is half full. */
const ENTRIES_MAX = 254;

type Folder = Map<string, Folder | Uint8Array>;

interface Entry {
  nameTag: number;
  name: Buffer;
  structTag: number;
  struct: Uint8Array;
}

interface Pair {
  block: number;
  entries: Entry[];
  /** Whether the next pair holds more of the same folder. */
  continued: boolean;
}

export interface ImagePlan {
  /** The bytes of the partition that are taken. More than its size when the files do not fit. */
  used: number;
  render(): Uint8Array;
}

function words(...values: number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  for (const [index, value] of values.entries()) bytes.writeUInt32LE(value, 4 * index);
  return bytes;
}

function treeOf(files: ReadonlyMap<string, Uint8Array>, folders: readonly string[]): Folder {
  const root: Folder = new Map();
  const enter = (parent: Folder, name: string): Folder => {
    const child = parent.get(name) ?? new Map();
    if (!(child instanceof Map)) throw new Error(`${name} is both a file and a folder`);
    parent.set(name, child);
    return child;
  };
  for (const path of folders) path.split("/").slice(1).reduce(enter, root);
  for (const [path, content] of files) {
    const parent = path.split("/").slice(1, -1).reduce(enter, root);
    parent.set(path.slice(path.lastIndexOf("/") + 1), content);
  }
  return root;
}

/** The order in which littlefs looks for a name: bytewise, but a longer name comes before its prefix. */
function compareNames(a: Buffer, b: Buffer): number {
  const shared = Math.min(a.length, b.length);
  return a.compare(b, 0, shared, 0, shared) || b.length - a.length;
}

function writeCommit(block: Buffer, pair: Pair, next: Pair | undefined): void {
  let offset = block.writeUInt32LE(1);
  let previous = 0xffff_ffff;
  const appendTag = (type: number, id: number, length: number): void => {
    const tag = (type << 20) | (id << 10) | length;
    offset = block.writeUInt32BE((tag ^ previous) >>> 0, offset);
    previous = tag;
  };
  const append = (type: number, id: number, data: Uint8Array): void => {
    appendTag(type, id, data.length);
    block.set(data, offset);
    offset += data.length;
  };
  for (const [id, entry] of pair.entries.entries()) {
    append(entry.nameTag, id, entry.name);
    append(entry.structTag, id, entry.struct);
  }
  if (next) append(pair.continued ? Tag.hardTail : Tag.softTail, NONE, words(next.block, next.block + 1));
  const end = Math.ceil((offset + 8) / COMMIT_ALIGNMENT) * COMMIT_ALIGNMENT;
  appendTag(Tag.crc, NONE, end - offset - 4);
  block.writeUInt32LE(checksum(block.subarray(0, offset)), offset);
}

function writeSkipList(image: Buffer, blockSize: number, first: number, content: Uint8Array): void {
  for (const [index, { pointers, start, end }] of spansOf(content.length, blockSize).entries()) {
    let offset = (first + index) * blockSize;
    for (let k = 0; k < pointers; k++) offset = image.writeUInt32LE(first + index - 2 ** k, offset);
    image.set(content.subarray(start, end), offset);
  }
}

/** Lays out files and empty folders, by absolute path, as a LittleFS image. Their order makes no difference. */
export function planImage(
  files: ReadonlyMap<string, Uint8Array>,
  folders: readonly string[],
  { size, blockSize, nameMax }: Geometry,
): ImagePlan {
  const pairs: Pair[] = [];
  const skipLists: { first: number; content: Uint8Array }[] = [];
  let blocks = 0;

  const addPair = (): Pair => {
    const pair: Pair = { block: blocks, entries: [], continued: false };
    pairs.push(pair);
    blocks += 2;
    return pair;
  };

  const placeFile = (name: Buffer, content: Uint8Array): Entry => {
    if (content.length <= INLINE_MAX) return { nameTag: Tag.file, name, structTag: Tag.inlineStruct, struct: content };
    skipLists.push({ first: blocks, content });
    blocks += spansOf(content.length, blockSize).length;
    return { nameTag: Tag.file, name, structTag: Tag.skipListStruct, struct: words(blocks - 1, content.length) };
  };

  const placeFolder = (folder: Folder, leading: Entry[]): number => {
    const first = addPair();
    const entries = [...leading];
    const subfolders = new Map<Entry, Folder>();
    const children = [...folder].map(([name, child]) => ({ name: Buffer.from(name), child }));
    for (const { name, child } of children.sort((a, b) => compareNames(a.name, b.name))) {
      if (child instanceof Map) {
        const entry = { nameTag: Tag.folder, name, structTag: Tag.folderStruct, struct: words(0, 0) };
        subfolders.set(entry, child);
        entries.push(entry);
      } else {
        entries.push(placeFile(name, child));
      }
    }
    let pair = first;
    let filled = COMMIT_OVERHEAD;
    for (const entry of entries) {
      const length = 8 + entry.name.length + entry.struct.length;
      if (pair.entries.length === ENTRIES_MAX || (pair.entries.length > 0 && filled + length > blockSize / 2)) {
        pair.continued = true;
        pair = addPair();
        filled = COMMIT_OVERHEAD;
      }
      pair.entries.push(entry);
      filled += length;
    }
    // Subfolders come last, because the pairs of one folder must be neighbours in the list of all pairs.
    for (const [entry, child] of subfolders) {
      const block = placeFolder(child, []);
      entry.struct = words(block, block + 1);
    }
    return first.block;
  };

  const struct = words(DISK_VERSION, blockSize, Math.floor(size / blockSize), nameMax, 0x7fff_ffff, 1022);
  const superblock = { nameTag: Tag.superblock, name: Buffer.from(MAGIC), structTag: Tag.inlineStruct, struct };
  placeFolder(treeOf(files, folders), [superblock]);

  return {
    used: blocks * blockSize,
    render() {
      const image = Buffer.alloc(size, 0xff);
      for (const [index, pair] of pairs.entries()) {
        writeCommit(image.subarray(pair.block * blockSize, (pair.block + 1) * blockSize), pair, pairs[index + 1]);
      }
      for (const { first, content } of skipLists) writeSkipList(image, blockSize, first, content);
      return image;
    },
  };
}
