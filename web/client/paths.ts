export type Tree = Record<string, unknown>;

/** The value at a path such as "hc2/target". */
export function valueAt(tree: unknown, path: string): unknown {
  return path.split("/").reduce(memberOf, tree);
}

/** Own members only, since a field may be called "constructor". */
function memberOf(tree: unknown, name: string): unknown {
  return tree && Object.hasOwn(tree, name) ? (tree as Tree)[name] : undefined;
}

/** A copy with another value at the path. `undefined` removes it. What did not change keeps its identity. */
export function withValue(tree: unknown, path: string, value: unknown): Tree {
  const [name = "", ...rest] = path.split("/");
  const inner = rest.length > 0 ? withValue(memberOf(tree, name), rest.join("/"), value) : value;
  const copy = { ...(tree as Tree), [name]: inner };
  if (inner === undefined) delete copy[name];
  return copy;
}
