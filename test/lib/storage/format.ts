// The stored formats, written from docs/storage.md and apart from the library's code.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { crc32 } from "node:zlib";

export const RECORD = 4;
export const RECENT = 6;

/** A record as release 0.1 writes it. */
export function format1(generation: number, ...entries: string[]): string {
  const text = [`#espalier-settings 1 ${generation.toString(16).padStart(8, "0")}`, ...entries, ""].join("\n");
  return `${text}#crc32 ${crc32(text).toString(16).padStart(8, "0")}\n`;
}

class Bytes {
  private at = 0;
  private keys: string[] = [];
  private keyAt = 0;

  constructor(
    private readonly bytes: Buffer,
    readonly words: string[] = [],
  ) {}

  peek = (): number => this.bytes.readUInt8(this.at);
  byte = (): number => this.take(1).readUInt8();

  take(count: number): Buffer {
    this.at += count;
    return this.bytes.subarray(this.at - count, this.at);
  }

  terminated(): string {
    return this.take(this.bytes.indexOf(0, this.at) + 1 - this.at)
      .subarray(0, -1)
      .toString();
  }

  value(): unknown {
    const code = this.byte();
    if (code < 0x40) return code;
    if (code <= 0x60) return this.take(code - 0x40).toString();
    if (code === 0x61) return this.terminated();
    if (code === 0x62) return this.take(16).toString("hex");
    if (code <= 0x65) return [true, false, null][code - 0x63];
    if (code === 0x66) return this.array();
    if (code === 0x67 || code === 0x69) return this.object();
    if (code === 0x6b) return this.take(2).readUInt16LE();
    if (code >= 0x80 && code < 0xc0) return this.words[code - 0x80];
    if (code >> 4 === 0xc) return (code - 0xc0) * 256 + this.byte();
    if (code >> 4 !== 0xd) throw new Error(`no value has the code ${code}`);
    const digits = [...this.take(code - 0xd0).toString("hex")];
    return Number(digits.map((digit) => "0123456789.-e+"[Number.parseInt(digit, 16)] ?? "").join(""));
  }

  private array(): unknown[] {
    const items = [];
    while (this.peek() !== 0x68) items.push(this.value());
    this.byte();
    return items;
  }

  private object(): object {
    const members: [string, unknown][] = [];
    this.keyAt = 0;
    while (this.peek() !== 0x68 && this.peek() !== 0x69) members.push([this.key(), this.value()]);
    if (this.peek() === 0x68) this.byte();
    return Object.fromEntries(members);
  }

  private key(): string {
    const key = String(this.peek() === 0x6a && this.byte() ? this.value() : this.keys[this.keyAt]);
    const before = this.keys.slice(0, this.keyAt);
    const size = Buffer.byteLength(key);
    if (size === 0 || size > 32 || Buffer.byteLength([...before, key].join(" ")) > 45) return key;
    if (key !== this.keys[this.keyAt]) this.keys = [...before, key];
    this.keyAt++;
    return key;
  }

  private path(): string {
    if (this.peek() < 0x80) return this.terminated();
    const code = this.byte();
    const id = code < 0xc0 ? this.byte() : this.take(2).readUInt16LE();
    return String(this.words[code % 64]).replace("#", String(id));
  }

  /** Applies the entries up to the end to a list of lines. */
  applyTo(lines: string[]): string[] {
    const kept = new Set(lines);
    const added: string[] = [];
    while (this.peek() !== 0x7f) {
      const path = this.path();
      const code = this.peek();
      for (const line of kept) {
        if (line.split(" ")[0] === path || (code === 0x6e && line.startsWith(`${path}/`))) kept.delete(line);
      }
      this.keys = [];
      if (code !== 0x6e) added.push(code === 0x6d ? path : `${path} ${JSON.stringify(this.value())}`);
      if (code === 0x6d || code === 0x6e) this.byte();
    }
    return [...kept, ...added];
  }
}

function checked(bytes: Buffer, before: Buffer = Buffer.alloc(0)): Buffer {
  if (crc32(Buffer.concat([before, bytes.subarray(0, -4)])) !== bytes.readUInt32LE(bytes.length - 4))
    throw new Error("the checksum is wrong");
  return bytes;
}

/** What one copy holds, as the lines of format 1. */
export function entriesIn(slots: readonly Buffer[], copy = 0): string[] {
  const [record, recent] = [slots[RECORD + copy], slots[RECENT + copy]];
  if (!record?.length) return [];
  if (record.toString("latin1", 0, 4) !== "Esp\x02") throw new Error("this is no record of format 2");
  const reader = new Bytes(checked(record).subarray(12));
  for (let count = reader.byte(); count > 0; count--) reader.words.push(reader.terminated());
  const lines = reader.applyTo([]);
  if (!recent?.length) return lines;
  return new Bytes(checked(recent, record.subarray(-4)).subarray(2), reader.words).applyTo(lines);
}

/** The same for a simulator's data folder. */
export function entriesInFolder(dataDir: string): string[] {
  const files = Array.from({ length: 8 }, (_, slot) => join(dataDir, `settings-${slot}`));
  return entriesIn(files.map((file) => (existsSync(file) ? readFileSync(file) : Buffer.alloc(0))));
}
