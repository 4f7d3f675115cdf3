import { UserError } from "../../system/errors.ts";
import { MAGIC, NONE, spansOf, Tag } from "./format.ts";
import { type Attribute, type Metadata, readPair } from "./metadata.ts";

const NO_BLOCK = 0xffff_ffff;

interface Disk {
  bytes: Buffer;
  blockSize: number;
}

function damaged(cause: string): UserError {
  return new UserError(`the LittleFS image is damaged: ${cause}`, "build the image again");
}

function openDisk(bytes: Buffer): Disk {
  for (let blockSize = 128; 2 * blockSize <= bytes.length; blockSize *= 2) {
    const { name, struct } =
      readPair(bytes.subarray(0, blockSize), bytes.subarray(blockSize, 2 * blockSize))?.entries[0] ?? {};
    if (name?.type !== Tag.superblock || name.data.toString() !== MAGIC) continue;
    if (!struct || struct.data.length < 12 || struct.data.readUInt32LE(4) !== blockSize) continue;
    const version = `${struct.data.readUInt16LE(2)}.${struct.data.readUInt16LE(0)}`;
    if (version !== "2.0" && version !== "2.1") {
      throw new UserError(`the LittleFS image has disk version ${version}`, "write it as version 2.0 or 2.1");
    }
    const size = blockSize * struct.data.readUInt32LE(8);
    if (size > bytes.length) throw damaged(`it has ${bytes.length} of its ${size} bytes`);
    return { bytes: bytes.subarray(0, size), blockSize };
  }
  throw damaged("it has no superblock");
}

function blockAt({ bytes, blockSize }: Disk, block: number): Buffer {
  if ((block + 1) * blockSize > bytes.length) throw damaged(`block ${block} lies beyond its end`);
  return bytes.subarray(block * blockSize, (block + 1) * blockSize);
}

function twoWords(data: Buffer): [number, number] {
  if (data.length < 8) throw damaged("a pointer is cut short");
  return [data.readUInt32LE(0), data.readUInt32LE(4)];
}

/** A pair goes by either of its blocks, because a power cut can leave a pointer to it half updated. */
function find(pairs: ReadonlyMap<number, Metadata>, [a, b]: [number, number]): Metadata | undefined {
  return pairs.get(a) ?? pairs.get(b);
}

/** Every metadata pair, without the old name of a file whose renaming was cut short. */
function readPairs(disk: Disk): Map<number, Metadata> {
  const pairs = new Map<number, Metadata>();
  const move = Buffer.alloc(12);
  for (let next: [number, number] = [0, 1]; !next.includes(NO_BLOCK); ) {
    if (find(pairs, next)) throw damaged("its folders form a loop");
    const metadata = readPair(blockAt(disk, next[0]), blockAt(disk, next[1]));
    if (!metadata) throw damaged(`blocks ${next.join(" and ")} fail their checksum`);
    for (const block of next) pairs.set(block, metadata);
    for (const [index, byte] of metadata.moveState?.subarray(0, 12).entries() ?? []) {
      move[index] = move.readUInt8(index) ^ byte;
    }
    next = metadata.tail ? twoWords(metadata.tail.data) : [NO_BLOCK, NO_BLOCK];
  }
  const tag = move.readUInt32LE();
  if ((tag >> 20) & 0x700) find(pairs, twoWords(move.subarray(4)))?.entries.splice((tag >> 10) & NONE, 1);
  return pairs;
}

function readContent(disk: Disk, struct: Attribute): Uint8Array {
  if (struct.type === Tag.inlineStruct) return Buffer.from(struct.data);
  let [block, size] = twoWords(struct.data);
  if (struct.type !== Tag.skipListStruct || size > disk.bytes.length) throw damaged("a file has no valid content");
  const content = Buffer.alloc(size);
  for (const { pointers, start, end } of spansOf(size, disk.blockSize).reverse()) {
    const bytes = blockAt(disk, block);
    bytes.copy(content, start, 4 * pointers, 4 * pointers + end - start);
    block = bytes.readUInt32LE();
  }
  return content;
}

/**
 * The files of a LittleFS image, by absolute path. No path holds an empty name, `.` or `..`.
 * LittleFS keeps checksums of its metadata alone, so a changed byte inside a file goes unseen.
 */
export function readImage(image: Uint8Array): Map<string, Uint8Array> {
  const disk = openDisk(Buffer.from(image.buffer, image.byteOffset, image.length));
  const pairs = readPairs(disk);
  const files = new Map<string, Uint8Array>();
  const visited = new Set<Metadata>();
  const queue: [string, [number, number]][] = [["", [0, 1]]];
  for (const [folder, blocks] of queue) {
    const metadata = find(pairs, blocks);
    if (!metadata || visited.has(metadata)) throw damaged(`the folder ${folder}/ has no valid content`);
    visited.add(metadata);
    for (const entry of metadata.entries) {
      if (entry?.name?.type !== Tag.file && entry?.name?.type !== Tag.folder) continue;
      const name = entry.name.data.toString();
      if (/^\.{0,2}$|[/\0]/.test(name) || !entry.struct) throw damaged(`the entry ${JSON.stringify(name)} is invalid`);
      if (entry.name.type === Tag.folder) queue.push([`${folder}/${name}`, twoWords(entry.struct.data)]);
      else files.set(`${folder}/${name}`, readContent(disk, entry.struct));
    }
    if (metadata.tail?.type === Tag.hardTail) queue.push([folder, twoWords(metadata.tail.data)]);
  }
  return files;
}
