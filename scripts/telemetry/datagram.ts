// One datagram of the format in docs/telemetry.md.
import { crc32 } from "node:zlib";

export const PART_BYTES = 1024;
const MAX_MESSAGE_BYTES = 8 * PART_BYTES;
const HEADER_BYTES = 20;
const CRC_BYTES = 4;
const VERSION = 1;

export interface Part {
  index: number;
  /** Of the whole message. */
  size: number;
  sender: string;
  boot: number;
  id: number;
  bytes: Buffer;
}

export function readPart(datagram: Buffer): Part | "damaged" | "foreign" {
  if (datagram.toString("latin1", 0, 2) !== "ET" || datagram[2] !== VERSION) return "foreign";
  const end = datagram.length - CRC_BYTES;
  if (end <= HEADER_BYTES || crc32(datagram.subarray(0, end)) !== datagram.readUInt32BE(end)) return "damaged";
  const [index, size] = [datagram.readUInt8(3), datagram.readUInt16BE(4)];
  const bytes = datagram.subarray(HEADER_BYTES, end);
  if (size > MAX_MESSAGE_BYTES || bytes.length !== Math.min(PART_BYTES, size - index * PART_BYTES)) return "damaged";
  const sender = datagram.toString("hex", 6, 12);
  return { index, size, sender, boot: datagram.readUInt32BE(12), id: datagram.readUInt32BE(16), bytes };
}
