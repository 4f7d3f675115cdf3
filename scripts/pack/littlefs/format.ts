// What the writer and the reader share of the on-disk format, which littlefs's SPEC.md defines.
import { crc32 } from "node:zlib";

export const Tag = {
  file: 0x001,
  folder: 0x002,
  superblock: 0x0ff,
  folderStruct: 0x200,
  inlineStruct: 0x201,
  skipListStruct: 0x202,
  create: 0x401,
  delete: 0x4ff,
  crc: 0x500,
  softTail: 0x600,
  hardTail: 0x601,
  moveState: 0x7ff,
} as const;

/** The id of a tag that belongs to no file, and the length of a tag that deletes. */
export const NONE = 0x3ff;

export const MAGIC = "littlefs";

/** CRC-32 without the final inversion. */
export function checksum(bytes: Uint8Array): number {
  return ~crc32(bytes) >>> 0;
}

/** The number of back pointers that open block `index` of a file. Pointer k leads to block `index - 2 ** k`. */
function pointerCount(index: number): number {
  return index === 0 ? 0 : 32 - Math.clz32(index & -index);
}

export interface Span {
  pointers: number;
  start: number;
  end: number;
}

/** For each block of a file, its pointers and the part of the file that follows them. */
export function spansOf(fileSize: number, blockSize: number): Span[] {
  const spans: Span[] = [];
  for (let start = 0; start < fileSize; ) {
    const pointers = pointerCount(spans.length);
    const end = Math.min(fileSize, start + blockSize - 4 * pointers);
    spans.push({ pointers, start, end });
    start = end;
  }
  return spans;
}
