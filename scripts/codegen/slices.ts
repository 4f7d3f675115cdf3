// The JSON Schema and OpenAPI documents repeat themselves. They are stored as slices of one shared text, which the
// device can stream to any client with no memory for unpacking, unlike gzip. espalier/schema/schema.h has the format.

const KEY = 8;
const MAX_SIZE = 0xfff;
const MAX_NESTING = 8;
const MAX_CANDIDATES = 64;
const REPEAT = 0x8000_0000;
/** A slice costs four bytes, and taking one in mid-text costs another to go on. */
const SHORTEST_MATCH = 10;

/** `size` bytes of the pool from `start` or, with a `nesting` above 0, `size` earlier slices from `start`. */
interface Slice {
  start: number;
  size: number;
  nesting: number;
  /** The part of the document that it spells. */
  from: number;
  to: number;
}

/** Places by the text that starts there. */
class Index {
  private readonly places = new Map<string, number[]>();

  add(key: string, place: number): void {
    this.places.set(key, [...(this.places.get(key) ?? []), place].slice(-MAX_CANDIDATES));
  }

  find(text: string, at: number): number[] {
    return this.places.get(text.slice(at, at + KEY)) ?? [];
  }
}

export class SlicePool {
  private readonly pool: number[] = [];
  private readonly poolIndex = new Index();

  get bytes(): Buffer {
    return Buffer.from(this.pool);
  }

  /** The slices that spell `document`, encoded. What the pool lacks is added to it. */
  add(document: string): number[] {
    const text = Buffer.from(document).toString("latin1");
    const slices: Slice[] = [];
    const sliceIndex = new Index();
    for (let at = 0; at < text.length; at = slices.at(-1)?.to ?? 0) {
      const candidates = [
        ...this.poolIndex.find(text, at).map((start) => this.matchInPool(text, at, start)),
        ...sliceIndex.find(text, at).map((start) => matchInSlices(text, at, slices, start)),
      ];
      const best = candidates.reduce((known, next) => (next.to > known.to ? next : known), { to: at } as Slice);
      const slice = best.to - at >= SHORTEST_MATCH ? best : this.append(text, at);
      const last = slices.at(-1);
      // A repeat never takes in the last slice, so that one is still free to grow.
      if (
        last &&
        !last.nesting &&
        !slice.nesting &&
        last.start + last.size === slice.start &&
        last.size + slice.size <= MAX_SIZE
      ) {
        last.size += slice.size;
        last.to = slice.to;
      } else {
        sliceIndex.add(text.slice(at, at + KEY), slices.push(slice) - 1);
      }
    }
    return slices.map(({ start, size, nesting }) => (nesting ? REPEAT : 0) + start * 4096 + size);
  }

  private append(text: string, at: number): Slice {
    const start = this.pool.push(text.charCodeAt(at)) - 1;
    if (this.pool.length >= KEY)
      this.poolIndex.add(String.fromCharCode(...this.pool.slice(-KEY)), this.pool.length - KEY);
    return { start, size: 1, nesting: 0, from: at, to: at + 1 };
  }

  private matchInPool(text: string, at: number, start: number): Slice {
    let size = 0;
    while (size < MAX_SIZE && text.charCodeAt(at + size) === this.pool[start + size]) size++;
    return { start, size, nesting: 0, from: at, to: at + size };
  }
}

function matchInSlices(text: string, at: number, slices: readonly Slice[], start: number): Slice {
  const run = { start, size: 0, nesting: 1, from: at, to: at };
  while (run.size < MAX_SIZE && start + run.size < slices.length - 1) {
    const { from, to, nesting } = slices[start + run.size] as Slice;
    if (nesting === MAX_NESTING || !text.startsWith(text.slice(from, to), run.to)) break;
    run.size++;
    run.to += to - from;
    run.nesting = Math.max(run.nesting, nesting + 1);
  }
  return run;
}
