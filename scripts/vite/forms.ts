type Node = Record<string, unknown>;

const UNREAD = [
  "additionalProperties",
  "deviceClass",
  "stateClass",
  "hint",
  "historyInterval",
  "maxBytes",
  "maxLength",
  "minLength",
  "perDevice",
];
/** These matter only where people enter something. */
const UNREAD_IN_READINGS = [...UNREAD, "required", "minimum", "maximum", "maxItems", "minItems", "pattern"];
/** Above this length, a string without a pattern or a format gets several lines. */
const LONG_TEXT = 256;

const mapped = (nodes: unknown, change: (node: Node, name: string) => Node | undefined): Node =>
  Object.fromEntries(Object.entries(nodes as Record<string, Node>).map(([name, node]) => [name, change(node, name)]));

function trimmed(node: Node, isReading = false): Node {
  const kept = { ...node };
  for (const keyword of isReading ? UNREAD_IN_READINGS : UNREAD) delete kept[keyword];
  if (!isReading && Number(node.maxLength) > LONG_TEXT && !node.format && !node.pattern) kept.multiline = true;
  // The device checks a pattern. The app only learns from it whether a time has seconds.
  if (node.format !== "time") delete kept.pattern;
  // To the app, flags are one value and no list.
  if (node.format === "flags" || node.format === "weekdays") {
    const { items, minItems: _, maxItems: __, uniqueItems: ___, ...rest } = kept;
    return { ...rest, flags: (items as Node).enum };
  }
  for (const part of ["config", "state", "args", "result", "entry", "items"]) {
    if (node[part]) kept[part] = trimmed(node[part] as Node, isReading || /^(state|result|entry)$/.test(part));
  }
  // A module's own page may still chart a hidden number.
  const isUnread = (member: Node): boolean =>
    isReading && Boolean(member.hidden) && !member.history && !member.properties;
  if (node.properties)
    kept.properties = mapped(node.properties, (member) => (isUnread(member) ? undefined : trimmed(member, isReading)));
  if (node.commands)
    kept.commands = mapped(node.commands, (command) => (command.hidden ? undefined : trimmed(command)));
  if (node.logs) kept.logs = mapped(node.logs, (log) => (log.hidden ? undefined : trimmed(log)));
  if (node.collections) kept.collections = mapped(node.collections, (collection) => trimmed(collection));
  return kept;
}

/** With the module's name in each `ref`, so that a field is enough to find its collection. */
function withFullRefs(module: Node, name: string): Node {
  const copy = structuredClone(module);
  for (const node of shownIn(copy)) if (node.ref) node.ref = `${name}/${node.ref}`;
  return copy;
}

/** The modules' schemas without what Espalier's app never reads, which would only take flash. */
export const formsOf = (schema: unknown): Node => mapped(schema, (module, name) => withFullRefs(trimmed(module), name));

/** Every module, collection, command and field at or below `node` that people get to see. */
function shownIn(node: Node): Node[] {
  const parts = ["config", "state", "args", "result", "items", "entry"].flatMap((part) => node[part] ?? []);
  const members = ["properties", "commands", "collections", "logs"].flatMap((part) => Object.values(node[part] ?? {}));
  return node.hidden ? [] : [node, ...[...parts, ...members].flatMap((inner) => (inner ? shownIn(inner as Node) : []))];
}

/** The constants of "virtual:espalier/forms" by which the bundler drops the views that no schema needs. */
export function usesOf(forms: Node, builtIn: string[] = []): Record<string, boolean> {
  const nodes = Object.values(forms).flatMap((module) => shownIn(module as Node));
  return {
    usesCollections: nodes.some(({ collections }) => collections),
    usesLogs: nodes.some(({ entry }) => entry),
    usesPickers: nodes.some(({ format }) => format === "color" || format === "date" || format === "time"),
    usesFlags: nodes.some(({ flags }) => flags),
    usesPins: nodes.some(({ format }) => format === "gpio"),
    usesShowIf: nodes.some(({ showIf }) => showIf),
    usesTimes: nodes.some(({ format }) => format === "time-of-day" || format === "timestamp"),
    usesTables: nodes.some(({ items }) => (items as Node | undefined)?.properties),
    // The arrays of built-in modules are sets of texts, whose order means nothing. A reading's have no `maxItems` here.
    usesLists: Object.entries(forms).some(
      ([name, module]) => !builtIn.includes(name) && shownIn(module as Node).some(({ maxItems }) => maxItems),
    ),
  };
}
