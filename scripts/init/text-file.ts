import { readFileSync } from "node:fs";

type Encoding = "8-bit" | "utf-16le" | "utf-16be";

/** A user's text file that can be added to while every other byte stays: encoding, byte-order mark and line ends. */
export class TextFile {
  private decoded: string | undefined;

  /** `units` has one character for each byte of an 8-bit file, so that a legacy code page survives. */
  private constructor(
    private readonly units: string,
    private readonly encoding: Encoding,
  ) {}

  static read(path: string): TextFile {
    return TextFile.of(readFileSync(path));
  }

  static of(bytes: Buffer): TextFile {
    if (!bytes.includes(0) || bytes.length % 2 === 1) return new TextFile(bytes.toString("latin1"), "8-bit");
    if (bytes[0] !== 0xfe && bytes[0] !== 0) return new TextFile(bytes.toString("utf16le"), "utf-16le");
    return new TextFile(Buffer.from(bytes).swap16().toString("utf16le"), "utf-16be");
  }

  get bytes(): Buffer {
    const bytes = Buffer.from(this.units, this.encoding === "8-bit" ? "latin1" : "utf16le");
    return this.encoding === "utf-16be" ? bytes.swap16() : bytes;
  }

  /** As `readText` gives it. */
  get text(): string {
    this.decoded ??= new TextDecoder(this.encoding === "8-bit" ? "utf-8" : this.encoding)
      .decode(this.bytes)
      .replace(/\r\n?/g, "\n");
    return this.decoded;
  }

  /** Puts lines before the one with this index, or at the end. */
  withLines(added: readonly string[], index = Number.POSITIVE_INFINITY): TextFile {
    const lines = this.lines();
    const [before, after] = [lines.slice(0, index).join(""), lines.slice(index).join("")];
    const end = /(\r\n|\r|\n)[^\r\n]*$/.exec(before)?.[1] ?? /\r\n|\r|\n/.exec(after)?.[0] ?? "\n";
    const block = this.encode(added.join(end));
    const mark = before === "" ? (/^(\xEF\xBB\xBF|\uFEFF)/.exec(after)?.[0] ?? "") : "";
    const isOpen = /[^\r\n]$/.test(before);
    return new TextFile(mark + before + (isOpen ? end + block : block + end) + after.slice(mark.length), this.encoding);
  }

  /** Puts text into a line, where `place` first matches. */
  withText(added: string, index: number, place: RegExp): TextFile {
    const insert = (line: string): string => line.replace(place, (match) => this.encode(added) + match);
    const lines = this.lines().map((line, at) => (at === index ? insert(line) : line));
    return new TextFile(lines.join(""), this.encoding);
  }

  private lines(): string[] {
    return this.units.split(/(?<=\n|\r(?!\n))/);
  }

  private encode(text: string): string {
    return this.encoding === "8-bit" ? Buffer.from(text).toString("latin1") : text;
  }
}
