type Node = Record<string, unknown>;

const UNREAD = ["additionalProperties", "hint", "historyInterval", "maxBytes", "minLength", "perDevice"];
/** Above this length, a string without a pattern gets several lines. */
const LONG_TEXT = 256;

const mapped = (nodes: unknown, change: (node: Node) => Node | undefined): Node =>
  Object.fromEntries(Object.entries(nodes as Record<string, Node>).map(([name, node]) => [name, change(node)]));

function trimmed(node: Node): Node {
  const kept = { ...node };
  for (const keyword of UNREAD) delete kept[keyword];
  // The device checks a pattern. The app only chooses a control by it.
  if (node.format !== "time" && !(Number(node.maxLength) > LONG_TEXT)) delete kept.pattern;
  for (const part of ["config", "state", "args", "result", "items"]) {
    if (node[part]) kept[part] = trimmed(node[part] as Node);
  }
  if (node.properties) kept.properties = mapped(node.properties, trimmed);
  if (node.commands)
    kept.commands = mapped(node.commands, (command) => (command.hidden ? undefined : trimmed(command)));
  return kept;
}

/** The modules' schemas without what Espalier's app never reads, which would only take flash. */
export const formsOf = (schema: unknown): Node => mapped(schema, trimmed);
