import { PART_BYTES, type Part, readPart } from "./datagram.ts";
import { readPayload, type Values } from "./payload.ts";

export interface Message {
  sender: string;
  boot: number;
  id: number;
  name: string;
  state: Values;
}

const MAX_BOOTS = 4096;
const MAX_UNFINISHED = 1024;

/** Puts an entry last, and forgets the one that has been left alone the longest. */
function touch<T>(map: Map<string, T>, key: string, value: T, limit: number): void {
  map.delete(key);
  map.set(key, value);
  if (map.size > limit) map.delete(map.keys().next().value as string);
}

/** Turns datagrams from any number of senders, in any order, into messages. Each is newer than its sender's last. */
export class Joiner {
  /** Counts of datagrams. A foreign one is of another protocol or version. */
  readonly dropped = { damaged: 0, repeated: 0, foreign: 0 };
  private readonly newest = new Map<string, number>();
  private readonly unfinished = new Map<string, Map<number, Buffer>>();

  accept(datagram: Buffer): Message | undefined {
    const part = readPart(datagram);
    if (typeof part === "string") return this.drop(part);
    const { sender, boot, id } = part;
    const run = `${sender} ${boot}`;
    const newest = this.newest.get(run);
    if (newest !== undefined && ((id - newest) | 0) <= 0) return this.drop("repeated");
    const bytes = this.join(`${run} ${id} ${part.size}`, part);
    if (!bytes) return undefined;
    const payload = readPayload(bytes);
    if (!payload) return this.drop("damaged");
    touch(this.newest, run, id, MAX_BOOTS);
    return { sender, boot, id, ...payload };
  }

  private join(key: string, { index, size, bytes }: Part): Buffer | undefined {
    const parts = this.unfinished.get(key) ?? new Map<number, Buffer>();
    if (parts.has(index)) return this.drop("repeated");
    parts.set(index, bytes);
    if (parts.size * PART_BYTES < size) {
      touch(this.unfinished, key, parts, MAX_UNFINISHED);
      return undefined;
    }
    this.unfinished.delete(key);
    return Buffer.concat([...parts].sort(([a], [b]) => a - b).map(([, part]) => part));
  }

  private drop(reason: keyof Joiner["dropped"]): undefined {
    this.dropped[reason]++;
  }
}
