// Gathers what screen.cpp sends.
import { defineFeed, navigate, notify } from "espalier/app";
import { callFunction, include } from "./scripts.ts";

/** `url` is a link's address, or the file with the HTML. The types are menu, page, item, link and pop-up. */
export type Entry = [type: "m" | "p" | "i" | "l" | "o", title: string, menu: string, url: string];

/** A text in a box of its own, so that one which is sent again counts as new. */
export type Sent = [text: string];

export interface Screen {
  entries: Map<string, Entry>;
  placeholders: Map<string, Sent>;
  disabled: Map<string, boolean>;
  page?: string;
  popup?: Sent;
}

type Change =
  | [kind: "e", name: string, entry: Entry]
  | [kind: "c", name: string, args: unknown[]]
  | [kind: "i" | "p" | "d" | "m" | "s" | "o", name: string, text: string];

type Message = { type: "synced" } | { type: "pages"; changes: Change[]; phase: 0 | 1 | 2 };

const blank = (): Screen => ({ entries: new Map(), placeholders: new Map(), disabled: new Map() });

/** Within one connection the maps stay the same objects. */
let draft = blank();
let shown: Screen | undefined;
const dismissers = new Map<string, () => void>();

function apply([kind, name, value]: Change, isLive: boolean): void {
  if (kind === "e") draft.entries.set(name, value);
  if (kind === "p") draft.placeholders.set(name, [value]);
  if (kind === "d") draft.disabled.set(name, value !== "");
  if (kind === "o") draft.popup = [value];
  if (kind === "i") include(name);
  if (kind === "c") callFunction(name, value);
  if (kind === "m") {
    // The device keeps the time, and takes the message away.
    dismissers.get(name)?.();
    if (value) dismissers.set(name, notify(value, { error: name === "error", seconds: 0 }));
  }
  if (kind === "s") {
    draft.page = value;
    // A tab that has just opened follows too, unless its address names a page.
    if (isLive || (!shown && location.pathname === "/")) navigate(`/pages/${value}`);
  }
}

/** Undefined until the device has sent all of it once. While it is away, the last that was known. */
export const useScreen: () => Screen | undefined = defineFeed<Screen | undefined, Message>(undefined, (_, message) => {
  if (message.type === "synced") {
    draft = blank();
    for (const dismiss of dismissers.values()) dismiss();
  }
  if (message.type === "pages") {
    for (const change of message.changes) apply(change, message.phase === 2);
    if (message.phase > 0) shown = { ...draft };
  }
  return shown;
});
