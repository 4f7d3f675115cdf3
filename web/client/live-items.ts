// `/ws` tells of an item's values one by one, and of the list apart from them. This makes whole collections of both.
import { type Tree, valueAt, withValue } from "./paths.ts";

export interface Changes {
  type: "config" | "state";
  module: string;
  changes: [path: string, value?: unknown][];
  /** The ids of each collection whose list has changed. */
  items?: Record<string, number[]>;
  etag?: string;
}

/** Gives a message's changes with whole collections in place of items' values, and the histories that remain. */
export type ItemJoiner = <T>(
  message: Changes,
  history: Record<string, T>,
) => { changes: Changes["changes"]; history: Record<string, T> };

/** The name of the collection, if the path leads into one of its items. */
const collectionIn = (path: string): string | undefined => /^([^/]+)\/\d+\//.exec(path)?.[1];

function withoutGone<T>(history: Record<string, T>, collection: string, ids: number[]): Record<string, T> {
  const isGone = (key: string): boolean =>
    key.startsWith(`${collection}/`) && !ids.some((id) => key.startsWith(`${collection}/${id}/`));
  const kept = Object.entries(history).filter(([key]) => !isGone(key));
  return kept.length < Object.keys(history).length ? Object.fromEntries(kept) : history;
}

/** For one connection. An item shows once its list names it, which is when all of its values have come. */
export function joinItems(): ItemJoiner {
  // Both by "<config or state>/<module>/<collection>".
  const lists = new Map<string, number[]>();
  const values = new Map<string, Tree>();

  return ({ type, module, changes, items = {} }, given) => {
    const keyOf = (name: string): string => `${type}/${module}/${name}`;
    const touched = new Set(Object.keys(items));
    const joined: Changes["changes"] = [];
    let history = given;
    for (const [path, value] of changes) {
      const name = collectionIn(path);
      if (name) {
        touched.add(name);
        values.set(keyOf(name), withValue(values.get(keyOf(name)), path.slice(name.length + 1), value));
      } else joined.push([path, value]);
    }
    for (const [name, ids] of Object.entries(items)) {
      const known = values.get(keyOf(name));
      const itemOf = (id: number): Tree => {
        const item = (valueAt(known, `${id}`) ?? {}) as Tree;
        return type === "config" && !item.id ? { id, ...item } : item;
      };
      lists.set(keyOf(name), ids);
      values.set(keyOf(name), Object.fromEntries(ids.map((id) => [id, itemOf(id)])));
      if (type === "state") history = withoutGone(history, `${module}/${name}`, ids);
    }
    for (const name of touched) {
      const entries = lists.get(keyOf(name))?.map((id) => [id, values.get(keyOf(name))?.[id]] as const);
      if (entries)
        joined.push([name, type === "state" ? Object.fromEntries(entries) : entries.map(([, item]) => item)]);
    }
    return { changes: joined, history };
  };
}
