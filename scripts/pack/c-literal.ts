const BYTES_PER_LINE = 1024;
const [NEWLINE, QUOTE, ZERO, SEVEN, QUESTION, BACKSLASH] = [0x0a, 0x22, 0x30, 0x37, 0x3f, 0x5c];

/**
 * Any bytes as a C string literal in plain ASCII, which compiles over ten times faster than a list of numbers.
 * A question mark is escaped because two of them can start a trigraph.
 */
export function cLiteral(bytes: Uint8Array): string {
  const text = Buffer.allocUnsafe(4 * bytes.length + 3 * Math.ceil(bytes.length / BYTES_PER_LINE));
  let length = 0;
  for (let index = 0; index < bytes.length; index++) {
    if (index % BYTES_PER_LINE === 0 && index > 0) {
      text[length++] = QUOTE;
      text[length++] = NEWLINE;
      text[length++] = QUOTE;
    }
    const byte = bytes[index] ?? 0;
    if (byte >= 0x20 && byte < 0x7f) {
      if (byte === QUOTE || byte === BACKSLASH || byte === QUESTION) text[length++] = BACKSLASH;
      text[length++] = byte;
      continue;
    }
    const next = bytes[index + 1] ?? 0;
    const padded = next >= ZERO && next <= SEVEN;
    text[length++] = BACKSLASH;
    if (padded || byte >= 0o100) text[length++] = ZERO + (byte >> 6);
    if (padded || byte >= 0o10) text[length++] = ZERO + ((byte >> 3) & 7);
    text[length++] = ZERO + (byte & 7);
  }
  return `"${text.toString("latin1", 0, length)}"`;
}
