import { useState } from "preact/hooks";
import type { Collection, Item } from "../modules/items.ts";
import { notifyFailure } from "../ui/notices.tsx";
import { moved } from "../ui/reorder.tsx";
import { moveItem } from "./writes.ts";

interface Move {
  id: number;
  position: number;
}

/** The items with the user's moves at once, and the function that moves one. The device gets the moves one by one. */
export function useOrder(collection: Collection, stored: Item[]): [Item[], (from: number, to: number) => void] {
  const [{ queue }, render] = useState({ queue: [] as Move[] });
  const items = queue.reduce((list, { id, position }) => {
    const from = list.findIndex((item) => item.id === id);
    return from < 0 ? list : moved(list, from, position);
  }, stored);

  const send = async (): Promise<void> => {
    for (let next = queue[0]; next; next = queue[0]) {
      await moveItem(collection, next.id, next.position).catch((failure) => {
        queue.length = 0;
        notifyFailure(failure);
      });
      queue.shift();
      render({ queue });
    }
  };
  const move = (from: number, position: number): void => {
    const { id } = items[from] as Item;
    // A key that is held down makes one write of all the moves that wait.
    if (queue.length > 1 && queue.at(-1)?.id === id) queue.pop();
    if (queue.push({ id, position }) === 1) send();
    render({ queue });
  };
  return [items, move];
}
