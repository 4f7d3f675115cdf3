// The JSON Schema and OpenAPI documents repeat themselves. They are stored as slices of one shared text, which is
// much smaller, and which the device can stream to any client with no memory for unpacking, unlike gzip.

const KEY = 8;
const MAX_SLICE = 0xfff;
const MAX_CANDIDATES = 64;
/** A slice costs four bytes, and taking one in mid-text costs another to go on. */
const SHORTEST_MATCH = 10;

export interface Slice {
  offset: number;
  size: number;
}

export class SlicePool {
  /** One character for each byte. */
  private pool = "";
  private readonly starts = new Map<string, number[]>();

  get bytes(): Buffer {
    return Buffer.from(this.pool, "latin1");
  }

  /** The slices of the pool that make up `document`. What the pool lacks is added to it. */
  add(document: string): Slice[] {
    const text = Buffer.from(document).toString("latin1");
    const slices: Slice[] = [];
    for (let at = 0; at < text.length; ) {
      const slice = this.longestMatch(text, at) ?? this.append(text.charAt(at));
      const last = slices.at(-1);
      if (last && last.offset + last.size === slice.offset && last.size + slice.size <= MAX_SLICE)
        last.size += slice.size;
      else slices.push(slice);
      at += slice.size;
    }
    return slices;
  }

  private tail = "";

  private append(character: string): Slice {
    this.pool += character;
    this.tail = (this.tail + character).slice(-KEY);
    this.starts.set(this.tail, [...(this.starts.get(this.tail) ?? []), this.pool.length - KEY].slice(-MAX_CANDIDATES));
    return { offset: this.pool.length - 1, size: 1 };
  }

  private longestMatch(text: string, at: number): Slice | undefined {
    let best: Slice | undefined;
    for (const offset of this.starts.get(text.slice(at, at + KEY)) ?? []) {
      let size = 0;
      while (size < MAX_SLICE && at + size < text.length && text[at + size] === this.pool[offset + size]) size++;
      if (size >= SHORTEST_MATCH && size > (best?.size ?? 0)) best = { offset, size };
    }
    return best;
  }
}
