import { checksum, NONE, Tag } from "./format.ts";

export interface Attribute {
  type: number;
  data: Buffer;
}

export interface Entry {
  name?: Attribute;
  struct?: Attribute;
}

/** What a metadata block says after its last whole commit. */
export interface Metadata {
  revision: number;
  entries: (Entry | undefined)[];
  tail?: Attribute;
  moveState?: Buffer;
}

function apply(metadata: Metadata, id: number, attribute: Attribute): void {
  const { entries } = metadata;
  const { type, data } = attribute;
  if (type === Tag.create) entries.splice(id, 0, {});
  else if (type === Tag.delete) entries.splice(id, 1);
  else if (type === Tag.softTail || type === Tag.hardTail) metadata.tail = attribute;
  else if (type === Tag.moveState) metadata.moveState = data;
  else if (type >> 8 === Tag.file >> 8) entries[id] = { ...entries[id], name: attribute };
  else if (type >> 8 === Tag.folderStruct >> 8) entries[id] = { ...entries[id], struct: attribute };
}

function replay(block: Buffer): Metadata | undefined {
  if (block.length < 4) return undefined;
  const metadata: Metadata = { revision: block.readUInt32LE(), entries: [] };
  let pending: [number, Attribute][] = [];
  let previous = 0xffff_ffff;
  let commitStart = 0;
  for (let offset = 4; offset + 4 <= block.length; ) {
    const tag = block.readUInt32BE(offset) ^ previous;
    const type = (tag >> 20) & 0x7ff;
    const start = offset + 4;
    offset = start + ((tag & NONE) === NONE ? 0 : tag & NONE);
    if (tag < 0 || offset > block.length) break;
    const data = block.subarray(start, offset);
    previous = tag;
    if ((type & 0x780) !== Tag.crc) {
      pending.push([(tag >> 10) & NONE, { type, data }]);
      continue;
    }
    if (data.length < 4 || data.readUInt32LE() !== checksum(block.subarray(commitStart, start))) break;
    for (const [id, attribute] of pending) apply(metadata, id, attribute);
    pending = [];
    previous ^= type << 31;
    commitStart = offset;
  }
  return commitStart > 0 ? metadata : undefined;
}

/** The newer of two blocks that holds a whole commit. */
export function readPair(first: Buffer, second: Buffer): Metadata | undefined {
  const [a, b] = [replay(first), replay(second)];
  if (!a || !b) return a ?? b;
  return ((b.revision - a.revision) | 0) > 0 ? b : a;
}
