import type { Message } from "./joiner.ts";
import type { Value } from "./payload.ts";

export interface Heard extends Message {
  time: Date;
  address: string;
}

/** JSON without the characters that a terminal would obey, which anyone on the network could send. */
export function asJson(value: unknown): string {
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(value).replace(/[\u007f-\u009f\u2028-\u202e\u2066-\u2069]/g, escaped);
}

const word = (text: string): string => (/^[\w./-]+$/.test(text) ? text : asJson(text));

function pairs(path: string[], value: Value): string[] {
  if (typeof value !== "object" || value === null || Array.isArray(value))
    return [`${word(path.join("/"))}=${asJson(value)}`];
  return Object.entries(value).flatMap(([name, member]) => pairs([...path, name], member));
}

/** `14:02:11 garage 192.168.1.20 meter/power=412.5` */
export function asText({ time, name, address, state }: Heard): string {
  return [time.toTimeString().slice(0, 8), word(name), address, ...pairs([], state)].join(" ");
}
