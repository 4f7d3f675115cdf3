type Node = Record<string, unknown>;

const UNREAD = [
  "additionalProperties",
  "deviceClass",
  "stateClass",
  "hint",
  "historyInterval",
  "maxBytes",
  "minLength",
  "perDevice",
];
/** These matter only where people enter something. */
const UNREAD_IN_READINGS = [...UNREAD, "required", "maxLength", "maxItems", "minItems", "pattern"];
/** Above this length, a string without a pattern or a format gets several lines. */
const LONG_TEXT = 256;

const mapped = (nodes: unknown, change: (node: Node) => Node | undefined): Node =>
  Object.fromEntries(Object.entries(nodes as Record<string, Node>).map(([name, node]) => [name, change(node)]));

function trimmed(node: Node, isReading = false): Node {
  const kept = { ...node };
  for (const keyword of isReading ? UNREAD_IN_READINGS : UNREAD) delete kept[keyword];
  if (Number(kept.maxLength) > LONG_TEXT && !node.format && !node.pattern) kept.multiline = true;
  // The device checks a pattern. The app only learns from it whether a time has seconds.
  if (node.format !== "time") delete kept.pattern;
  for (const part of ["config", "state", "args", "result", "items"]) {
    if (node[part]) kept[part] = trimmed(node[part] as Node, isReading || part === "state" || part === "result");
  }
  // A module's own page may still chart a hidden number.
  const isUnread = (member: Node): boolean =>
    isReading && Boolean(member.hidden) && !member.history && !member.properties;
  if (node.properties)
    kept.properties = mapped(node.properties, (member) => (isUnread(member) ? undefined : trimmed(member, isReading)));
  if (node.commands)
    kept.commands = mapped(node.commands, (command) => (command.hidden ? undefined : trimmed(command)));
  return kept;
}

/** The modules' schemas without what Espalier's app never reads, which would only take flash. */
export const formsOf = (schema: unknown): Node => mapped(schema, (module) => trimmed(module));

/** Every module, collection, command and field at or below `node` that people get to see. */
function shownIn(node: Node): Node[] {
  const parts = ["config", "state", "args", "result", "items", "entry"].flatMap((part) => node[part] ?? []);
  const members = ["properties", "commands", "collections", "logs"].flatMap((part) => Object.values(node[part] ?? {}));
  return node.hidden ? [] : [node, ...[...parts, ...members].flatMap((inner) => (inner ? shownIn(inner as Node) : []))];
}

/** The constants of "virtual:espalier/forms" by which the bundler drops the views that no schema needs. */
export function usesOf(forms: Node): Record<string, boolean> {
  const nodes = Object.values(forms).flatMap((module) => shownIn(module as Node));
  return {
    usesCollections: nodes.some(({ collections }) => collections),
    // A reading's arrays have lost their `maxItems`.
    usesObjectArrays: nodes.some(({ items, maxItems }) => maxItems && (items as Node).properties),
  };
}
