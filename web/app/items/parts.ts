import type { JSX } from "preact";
import type { Collection, Item } from "../modules/items.ts";

/** What a collection gives the cards, or the table, of its items. */
export interface ListProps {
  collection: Collection;
  items: Item[];
  /** A module that did not start has its settings, but no state and no commands. */
  started: boolean;
  /** Only an administrator has these. */
  editing?: { gripAt(position: number, label: string, name?: string): JSX.Element; askToRemove(item: Item): void };
}
