// How people name an item of a collection, in a file or on a command line: by its id or its label.
import type { Text } from "../system/yaml.ts";
import type { Json } from "./model.ts";

export interface NamedItem {
  id?: number;
  label?: Json;
}

/** Labels that people would take for the same give the same text. */
export const foldLabel = (label: Json | undefined): string =>
  typeof label === "string" ? label.normalize("NFKC").replace(/\s+/g, " ").trim().toLowerCase() : "";

/** The items with this label or, failing that, with it in another letter case. */
export function itemsLabelled<Item extends NamedItem>(items: readonly Item[], text: string): Item[] {
  const exact = items.filter(({ label }) => label === text);
  return exact.length > 0 ? exact : items.filter(({ label }) => label && foldLabel(label) === foldLabel(text));
}

/** The id that a reference in a file gives, unless it gives a label. Digits are a label only in quotes. */
export function idIn({ text, quoted }: Pick<Text, "text" | "quoted">, items: readonly NamedItem[]): number | undefined {
  const isLabel = quoted && itemsLabelled(items, text).length > 0;
  return /^\s*\d+(\.0+)?\s*$/.test(text) && !isLabel ? Number(text) : undefined;
}

/** The end of "choose from …". */
export function choicesOf(items: readonly NamedItem[]): string {
  const names = items.map(({ id, label }) => [id, label && JSON.stringify(label)].filter(Boolean).join(" "));
  return names.slice(0, 12).join(", ") + (names.length > 12 ? ", …" : "");
}

/** Why a name that fits `found` of the `items` of a collection is refused, and the fix. */
export function whyNoItem(
  collection: string,
  items: readonly NamedItem[],
  found: number,
): [reason: string, fix: string] {
  if (found > 1) return [`is the label of ${found} items in ${collection}`, "give the id of one, or other labels"];
  const choices = choicesOf(items);
  return [`names no item in ${collection}`, choices ? `choose from ${choices}` : `add the item to ${collection}`];
}
