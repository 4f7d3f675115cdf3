// The list of an app's assets on a filesystem. docs/packing.md gives its format.
import { type Asset, flagsOf } from "./assets.ts";

export const INDEX_PATH = "/espalier-index";

const MAGIC = "EIX1";
const HEADER_SIZE = 8;
const RECORD_SIZE = 24;

export function encodeIndex(assets: readonly Asset[]): Uint8Array {
  const table = Buffer.alloc(HEADER_SIZE + RECORD_SIZE * assets.length);
  const offsets = new Map<string, number>();
  let end = table.length;
  const offsetOf = (text: string): number => {
    const offset = offsets.get(text) ?? end;
    if (offset === end) end += Buffer.byteLength(text);
    offsets.set(text, offset);
    return offset;
  };
  table.write(MAGIC);
  table.writeUInt32LE(assets.length, 4);
  for (const [index, asset] of assets.entries()) {
    const record = table.subarray(HEADER_SIZE + RECORD_SIZE * index);
    record.writeUInt32LE(offsetOf(asset.path), 0);
    record.writeUInt32LE(offsetOf(asset.type), 4);
    record.writeUInt8(Buffer.byteLength(asset.path), 8);
    record.writeUInt8(Buffer.byteLength(asset.type), 9);
    record.writeUInt8(flagsOf(asset), 10);
    record.writeUInt32LE(asset.stored.length, 12);
    record.write(asset.etag, 16, "hex");
  }
  return Buffer.concat([table, Buffer.from([...offsets.keys()].join(""))]);
}

/** The files that an index lists; none if it is not an index. */
export function decodeIndex(bytes: Buffer): Pick<Asset, "path" | "gzipped" | "etag">[] {
  const count = bytes.length >= HEADER_SIZE && bytes.toString("latin1", 0, 4) === MAGIC ? bytes.readUInt32LE(4) : 0;
  if (HEADER_SIZE + RECORD_SIZE * count > bytes.length) return [];
  return Array.from({ length: count }, (_, index) => {
    const record = bytes.subarray(HEADER_SIZE + RECORD_SIZE * index);
    const start = record.readUInt32LE(0);
    return {
      path: bytes.toString("utf8", start, start + record.readUInt8(8)),
      gzipped: (record.readUInt8(10) & 1) !== 0,
      etag: record.toString("hex", 16, 24),
    };
  });
}
