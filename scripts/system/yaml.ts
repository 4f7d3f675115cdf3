// Reads the YAML or JSON that people type into a tree of text with line numbers. No error quotes a value.
import { statSync } from "node:fs";
import {
  type Document,
  type ErrorCode,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  type Node,
  type Pair,
  parseDocument,
  type Scalar,
} from "yaml";
import { UserError } from "./errors.ts";
import { FileFault, type Place } from "./file-fault.ts";
import { readText } from "./read-text.ts";

const MAX_BYTES = 1024 * 1024;
const MAX_MERGED = 1_000_000;

export interface Text extends Place {
  kind: "text";
  /** As it was typed, since a schema knows the type better than YAML does. */
  text: string;
  quoted: boolean;
  /** What YAML takes it for. */
  guess: unknown;
  /** It is empty, but its line has what may be meant as text: `&word`, `#word` or `>2`. */
  hidesText: boolean;
  /** It has text, and its line has more that may be meant as part of it: `text #word`, or an unused `&word`. */
  mayBeCut?: boolean;
}

export interface List extends Place {
  kind: "list";
  items: Tree[];
}

export interface Member {
  name: string;
  /** What an error may call it. */
  label: string;
  key: Place;
  value: Tree;
}

export interface Mapping extends Place {
  kind: "mapping";
  /** By name in lower case. */
  members: Map<string, Member>;
}

export type Tree = Text | List | Mapping;

/** A key with nothing after it. */
export const isBlank = (tree: Tree): boolean => tree.kind === "text" && !tree.quoted && tree.text === "";
export const isNull = (tree: Tree): boolean => tree.kind === "text" && tree.guess === null && !isBlank(tree);

const TOO_DEEP = "lists or mappings are nested too deeply";
// The library's own messages quote the file, and so could quote a secret.
const SYNTAX: Partial<Record<ErrorCode, string>> = {
  TAB_AS_INDENT: "a tab is used to indent",
  BAD_INDENT: "the indentation is uneven, or a bracket is not closed",
  BAD_DQ_ESCAPE: "a backslash in double quotes starts no escape",
  MISSING_CHAR: "a quote, a bracket, a comma, a colon or a space is missing",
  MULTIPLE_DOCS: "a second document starts",
  BAD_SCALAR_START: "a value starts with a character that needs quotes",
  RESOURCE_EXHAUSTION: TOO_DEEP,
};
const QUOTE = "put text with any of # : , * & ! | > @ % \\ in single quotes";
const STANDARD_TAGS = /^tag:yaml\.org,2002:(str|int|float|bool|null|map|seq)$/;

/** What comes along from web pages and from other formats: how such a line starts, the reason and the fix. */
const STRAYS: [RegExp, string, string][] = [
  [/^ *(- )?(\w+:|-)?\u00A0/, "a no-break space stands in place of a space", "type the line's spaces anew"],
  [/^[ \t]*\/[/*]/, "a comment starts with // or /*", "start it with #, or remove it"],
  [/^```/, "a line of Markdown is left in the file", "remove the lines with ```"],
];

class Reader {
  private readonly lines = new LineCounter();
  /** An anchor is known only after its value, so nothing can hold itself. An alias shares that value, and is no copy. */
  private readonly anchors = new Map<string, Tree>();
  private mergedCount = 0;
  private readonly aliases: Set<string>;

  constructor(
    private readonly file: string,
    private readonly source: string,
  ) {
    this.aliases = new Set(source.match(/(?<=\*)[^\s,[\]{}]+/g));
  }

  read(): Tree {
    const { errors, contents } = this.parse();
    const [error] = errors;
    if (!error) return this.convert(contents, this.at(0));
    this.refuseStray(error.pos[0]);
    const reason = SYNTAX[error.code] ?? "this is not valid YAML or JSON";
    const fix = error.code === "MULTIPLE_DOCS" ? "remove the line with ---" : `indent evenly with spaces, and ${QUOTE}`;
    throw new FileFault(this.at(error.pos[0]), "", reason, fix);
  }

  private parse(): Document.Parsed {
    // A wrong file can have a million errors, whose stack traces would take most of the time.
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 0;
    try {
      return parseDocument(this.source, { uniqueKeys: false, prettyErrors: false, lineCounter: this.lines });
    } catch (error) {
      throw error instanceof RangeError
        ? new FileFault(this.at(0), "", TOO_DEEP, "check that it is the right file")
        : error;
    } finally {
      Error.stackTraceLimit = stackTraceLimit;
    }
  }

  private at(offset: number): Place {
    return { file: this.file, line: this.lines.linePos(offset).line };
  }

  /** Only for a line with an error or the start of unquoted text, since quoted text may look like anything. */
  private refuseStray(offset: number): void {
    const place = this.at(offset);
    const start = this.lines.lineStarts[place.line - 1] ?? 0;
    const line = this.source.slice(start, start + 200);
    const [, reason, fix] = STRAYS.find(([pattern]) => pattern.test(line)) ?? [];
    if (reason && fix) throw new FileFault(place, "", reason, fix);
  }

  private convert(node: unknown, near: Place): Tree {
    if (!isNode(node)) return { ...near, kind: "text", text: "", quoted: false, guess: null, hidesText: false };
    const place = this.at(node.range?.[0] ?? 0);
    if (isAlias(node)) {
      const tree = this.anchors.get(node.source);
      if (tree) return tree;
      throw new FileFault(place, "", "a value starts with *, but names no anchor above it", QUOTE);
    }
    if (node.tag && !STANDARD_TAGS.test(node.tag))
      throw new FileFault(place, "", "a value starts with !, but tags are not supported", QUOTE);
    if (isScalar(node) && node.type === "PLAIN") this.refuseStray(node.range?.[0] ?? 0);
    const tree = this.contentOf(node, place, near);
    if (node.anchor) this.anchors.set(node.anchor, tree);
    return tree;
  }

  private contentOf(node: Node, place: Place, near: Place): Tree {
    if (isSeq(node)) return { ...place, kind: "list", items: node.items.map((item) => this.convert(item, place)) };
    if (isMap(node)) return { ...place, kind: "mapping", members: this.membersOf(node.items, place) };
    return this.textOf(node as Scalar, place, near);
  }

  private textOf({ source: text = "", value, type, tag, anchor, range }: Scalar, place: Place, near: Place): Text {
    const [start = 0, end = 0] = range ?? [];
    if (this.source.slice(start, end).includes("\uFFFD"))
      throw new FileFault(place, "", "a character cannot be read", "save the file as UTF-8");
    const quoted = type !== "PLAIN" || tag?.endsWith(":str") === true;
    const isEmptyBlock = text === "" && type?.startsWith("BLOCK") === true;
    const hasTightComment = /^[ \t]*#\S/.test(this.source.slice(end, end + 200));
    const mayBeCut = !quoted && (hasTightComment || (anchor !== undefined && !this.aliases.has(anchor)));
    if (text || quoted)
      return { ...place, kind: "text", text, quoted, guess: value, hidesText: isEmptyBlock, mayBeCut };
    const hidesText = (anchor ?? tag) !== undefined || hasTightComment;
    return { ...near, kind: "text", text, quoted, guess: null, hidesText };
  }

  /** A key that is no name, has no value or clings to a comma may be the rest of a secret that lacks its quotes. */
  private labelOf(pair: Pair, key: Text, value: Tree): string {
    const start = isNode(pair.key) ? (pair.key.range?.[0] ?? 0) : 0;
    const clings = !key.quoted && this.source[start - 1] === ",";
    return /^[\w./-]{1,64}$/.test(key.text) && !isBlank(value) && !clings ? `"${key.text}"` : "this key";
  }

  private membersOf(pairs: readonly Pair[], place: Place): Map<string, Member> {
    const members = new Map<string, Member>();
    const merged: Tree[][] = [];
    for (const pair of pairs) {
      const key = this.convert(pair.key, place);
      if (key.kind !== "text") throw new FileFault(key, "", "a key must be plain text", QUOTE);
      const value = this.convert(pair.value, key);
      const member = { name: key.text.trim(), label: this.labelOf(pair, key, value), key, value };
      const earlier = members.get(member.name.toLowerCase());
      if (earlier) throw new FileFault(key, "", `${member.label} is on line ${earlier.key.line} too`, "join the two");
      if (member.name !== "<<") members.set(member.name.toLowerCase(), member);
      else merged.push(value.kind === "list" ? value.items : [value]);
    }
    for (const trees of merged) for (const tree of trees) this.merge(tree, members, place);
    return members;
  }

  private merge(tree: Tree, members: Map<string, Member>, place: Place): void {
    if (tree.kind !== "mapping") throw new FileFault(tree, "", "<< can merge only a mapping", "write <<: *anchor");
    this.mergedCount += 1 + tree.members.size;
    if (this.mergedCount > MAX_MERGED)
      throw new FileFault(place, "", "<< has merged more than a million keys in all", "merge fewer mappings");
    for (const [name, member] of tree.members) if (!members.has(name)) members.set(name, member);
  }
}

/** For a place that needs a value, and whose line gives none. */
export const noValue = (place: Place, field: string): FileFault =>
  new FileFault(place, field, "has no value", "give one; quote text that starts with #, &, | or >");

/** Nobody sees that a secret was read short. One with no text is refused, and one with some gets a warning, once. */
export function checkSecret(tree: Text, field: string): void {
  if (tree.hidesText) throw noValue(tree, field);
  if (!tree.mayBeCut) return;
  tree.mayBeCut = false;
  const reason = "the comment or the & word on its line is not part of it";
  console.error(`warning: ${new FileFault(tree, field, reason, "put the secret in single quotes").message}`);
}

/** `role` names the file in an error, as in "the fleet file". */
export function readYaml(file: string, role: string): Tree {
  if ((statSync(file, { throwIfNoEntry: false })?.size ?? 0) > MAX_BYTES)
    throw new UserError(`${file} is larger than 1 MB`, "check that it is the right file");
  // YAML takes a tab for indentation even where nothing follows it.
  const source = readText(file, role).replace(/^ *\t[ \t]*$/gm, "");
  if (source.trim() === "") throw new FileFault({ file, line: 1 }, "", "the file is empty", `fill ${role}`);
  return new Reader(file, source).read();
}
