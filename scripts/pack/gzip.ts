import type { EventEmitter } from "node:events";
import { gzip } from "libdeflate";

const PROBE_FROM = 1024 * 1024;

/** On its first use libdeflate adds handlers that turn any error of this process into a crash. Take them off. */
function startLibdeflate(emitter: EventEmitter): void {
  const events = ["uncaughtException", "unhandledRejection"];
  const before = new Set(events.flatMap((event) => emitter.listeners(event)));
  gzip(new Uint8Array(), 1);
  for (const event of events) {
    for (const added of emitter.listeners(event).filter((listener) => !before.has(listener))) {
      emitter.off(event, added as () => void);
    }
  }
}

startLibdeflate(process);

/** The gzipped bytes, or no bytes when gzip does not make the content smaller. */
export function gzipIfSmaller(content: Uint8Array): Uint8Array {
  // The quickest level shows whether a large file, such as a video, is worth the slowest.
  const hopeless = content.length > PROBE_FROM && gzip(content, 1).length >= content.length;
  const packed = hopeless ? content : gzip(content, 12);
  return packed.length < content.length ? packed : new Uint8Array();
}
