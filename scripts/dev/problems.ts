import { EventEmitter } from "node:events";
import { messageOf } from "../system/errors.ts";

/** What stands in the developer's way at present: at most one failure for each topic. */
export class Problems extends EventEmitter<{ change: [] }> {
  private readonly texts = new Map<string, string>();

  constructor(private readonly log: (text: string) => void) {
    super();
  }

  /** Empty when all is well. */
  get text(): string {
    return [...this.texts.values()].join("\n\n");
  }

  report(topic: string, failure: unknown): void {
    const text = messageOf(failure);
    if (this.texts.get(topic) === text) return;
    this.texts.set(topic, text);
    this.log(`error: ${text}`);
    this.emit("change");
  }

  /** Returns whether there was one. */
  clear(topic: string): boolean {
    const had = this.texts.delete(topic);
    if (had) this.emit("change");
    return had;
  }
}
