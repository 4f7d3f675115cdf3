const BYTES_PER_LINE = 1024;
const LINE_BREAK = '"\n"';

/** A question mark is escaped because two of them can start a trigraph. */
function spell(byte: number, beforeDigit: boolean): string {
  if (byte >= 0x20 && byte < 0x7f) return String.fromCharCode(byte).replace(/["\\?]/, "\\$&");
  return `\\${byte.toString(8).padStart(beforeDigit ? 3 : 1, "0")}`;
}

// Each byte's spelling as one little-endian word; from 256 on, as it must be before an octal digit.
const spellings = Array.from({ length: 512 }, (_, index) => spell(index & 0xff, index >= 256));
const words = Int32Array.from(spellings, (text) => Buffer.from(text.padEnd(4)).readInt32LE());
const lengths = Uint8Array.from(spellings, (text) => text.length);

function spellLine(bytes: Uint8Array, text: DataView, start: number): number {
  let end = start;
  for (let index = 0; index < bytes.length; index++) {
    const beforeDigit = index + 1 < bytes.length && (bytes[index + 1] ?? 0) >> 3 === 0x30 >> 3;
    const entry = (bytes[index] ?? 0) + (beforeDigit ? 256 : 0);
    text.setInt32(end, words[entry] ?? 0, true);
    end += lengths[entry] ?? 0;
  }
  return end;
}

/** Any bytes as a C string literal in plain ASCII, which compiles over ten times faster than a list of numbers. */
export function cLiteral(bytes: Uint8Array): string {
  const text = Buffer.allocUnsafe(4 * bytes.length + LINE_BREAK.length * Math.ceil(bytes.length / BYTES_PER_LINE));
  const view = new DataView(text.buffer, text.byteOffset, text.length);
  let end = 0;
  for (let start = 0; start < bytes.length; start += BYTES_PER_LINE) {
    if (start > 0) end += text.write(LINE_BREAK, end);
    end = spellLine(bytes.subarray(start, start + BYTES_PER_LINE), view, end);
  }
  return `"${text.toString("latin1", 0, end)}"`;
}
