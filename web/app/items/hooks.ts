import type { CollectionName, Item, ItemCommands, ModuleName } from "../../client/index.ts";
import { type Tree, valueAt } from "../../client/paths.ts";
import { live } from "../device/connection.ts";
import { callCommand } from "../device/hooks.ts";
import { collectionAt, itemsOf } from "../modules/items.ts";
import { notifyFailure } from "../ui/notices.tsx";

/** Settings and state may each have a group of the same name, and share no other member. */
function merged(config: unknown, state: Tree): Tree {
  const members = Object.entries(state).map(([name, value]) => {
    const twin = valueAt(config, name);
    return [name, twin ? merged(twin, value as Tree) : value];
  });
  return { ...(config as Tree), ...Object.fromEntries(members) };
}

/** A collection's items in the owner's order, each with its id, settings and live state. */
export function useItems<M extends ModuleName, C extends CollectionName<M>>(module: M, collection: C): Item<M, C>[] {
  live.use();
  const items = itemsOf(collectionAt(`${module}/${collection}`));
  // A new item's settings may come a moment before its state.
  return items.flatMap(({ config, state }) => (state ? [merged(config, state) as Item<M, C>] : []));
}

type ItemCall<Command> = Command extends { args: infer Args; result: infer Result }
  ? (
      id: number,
      ...args: Record<string, never> extends Args ? [args?: Args] : [args: Args]
    ) => Promise<Result | undefined>
  : never;

/** As `useCommand`, for the item whose id comes first. */
export function useItemCommand<
  M extends ModuleName,
  C extends CollectionName<M>,
  Name extends keyof ItemCommands<M, C> & string,
>(module: M, collection: C, command: Name): ItemCall<ItemCommands<M, C>[Name]> {
  const call = (id: number, args?: unknown): Promise<unknown> =>
    callCommand(module, `${collection}/${id}/${command}`, args).catch(notifyFailure);
  return call as ItemCall<ItemCommands<M, C>[Name]>;
}
