// Reads YAML or JSON into a tree of text with line numbers. It guesses no types, since the device's schema knows them.
import { statSync } from "node:fs";
import { type ErrorCode, isAlias, isMap, isNode, isScalar, isSeq, LineCounter, type Node, parseDocument } from "yaml";
import { UserError } from "../system/errors.ts";
import { readText } from "../system/read-text.ts";
import { FileFault, type Place } from "./faults.ts";

const MAX_BYTES = 1024 * 1024;

export interface Text extends Place {
  kind: "text";
  text: string;
  quoted: boolean;
}

export interface List extends Place {
  kind: "list";
  items: Tree[];
}

export interface Member {
  name: string;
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
export const isNull = (tree: Tree): boolean =>
  tree.kind === "text" && !tree.quoted && /^(null|Null|NULL|~)$/.test(tree.text);

/** A key for an error. One that is no name, or has no value, may be the rest of a secret that lacks its quotes. */
export function quoteKey({ name, value }: Member): string {
  return /^[\w./ -]{1,64}$/.test(name) && !isBlank(value) ? `"${name}"` : "this key";
}

// The library's own messages quote the file, and so could quote a secret.
const SYNTAX: Partial<Record<ErrorCode, string>> = {
  TAB_AS_INDENT: "a tab is used to indent",
  BAD_INDENT: "the indentation is uneven, or a bracket is not closed",
  BAD_DQ_ESCAPE: "a backslash in double quotes starts no escape",
  MISSING_CHAR: "a quote, a bracket, a comma, a colon or a space is missing",
  MULTIPLE_DOCS: "a second document starts",
  BAD_SCALAR_START: "a value starts with a character that needs quotes",
};
const QUOTE = "put text with any of # : , * & ! @ % \\ in single quotes";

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

  constructor(
    private readonly file: string,
    private readonly source: string,
  ) {}

  read(): Tree {
    const options = { schema: "failsafe", uniqueKeys: false, prettyErrors: false, lineCounter: this.lines };
    const { errors, contents } = parseDocument(this.source, options);
    const [error] = errors;
    if (!error) return this.convert(contents, this.at(0));
    this.refuseStray(error.pos[0]);
    const reason = SYNTAX[error.code] ?? "this is not valid YAML or JSON";
    throw new FileFault(this.at(error.pos[0]), "", reason, `indent evenly with spaces, and ${QUOTE}`);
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
    if (!isNode(node)) return { ...near, kind: "text", text: "", quoted: false };
    const place = this.at(node.range?.[0] ?? 0);
    if (isAlias(node)) {
      const tree = this.anchors.get(node.source);
      if (tree) return tree;
      throw new FileFault(place, "", "a value starts with *, but names no anchor above it", QUOTE);
    }
    if (node.tag && node.tag !== "tag:yaml.org,2002:str") {
      const fix = `write {env: NAME} for a value from the environment, and ${QUOTE}`;
      throw new FileFault(place, "", "a value starts with !, but tags are not supported", fix);
    }
    if (isScalar(node) && node.type === "PLAIN") this.refuseStray(node.range?.[0] ?? 0);
    const tree = this.contentOf(node, place, near);
    if (node.anchor) this.anchors.set(node.anchor, tree);
    return tree;
  }

  private contentOf(node: Node, place: Place, near: Place): Tree {
    if (isSeq(node)) return { ...place, kind: "list", items: node.items.map((item) => this.convert(item, place)) };
    if (isMap(node)) return { ...place, kind: "mapping", members: this.membersOf(node.items, place) };
    if (this.source.slice(node.range?.[0], node.range?.[1]).includes("\uFFFD"))
      throw new FileFault(place, "", "a character cannot be read", "save the file as UTF-8");
    const text = isScalar(node) ? (node.source ?? "") : "";
    const quoted = isScalar(node) && (node.type !== "PLAIN" || node.tag !== undefined);
    return { ...(text || quoted ? place : near), kind: "text", text, quoted };
  }

  private membersOf(pairs: readonly { key: unknown; value: unknown }[], place: Place): Map<string, Member> {
    const members = new Map<string, Member>();
    const merged: Tree[] = [];
    for (const pair of pairs) {
      const key = this.convert(pair.key, place);
      if (key.kind !== "text") throw new FileFault(key, "", "a key must be plain text", QUOTE);
      const member = { name: key.text.trim(), key, value: this.convert(pair.value, key) };
      const earlier = members.get(member.name.toLowerCase());
      if (earlier)
        throw new FileFault(key, "", `${quoteKey(member)} is on line ${earlier.key.line} too`, "join the two");
      if (member.name !== "<<") members.set(member.name.toLowerCase(), member);
      else merged.push(...(member.value.kind === "list" ? member.value.items : [member.value]));
    }
    for (const tree of merged) {
      if (tree.kind !== "mapping") throw new FileFault(tree, "", "<< can merge only a mapping", "write <<: *anchor");
      for (const [name, member] of tree.members) if (!members.has(name)) members.set(name, member);
    }
    return members;
  }
}

export function readTree(file: string): Tree {
  if ((statSync(file, { throwIfNoEntry: false })?.size ?? 0) > MAX_BYTES)
    throw new UserError(`${file} is larger than 1 MB`, "check that it is the right file");
  // YAML takes a tab for indentation even where nothing follows it.
  return new Reader(file, readText(file, "the fleet file").replace(/^ *\t[ \t]*$/gm, "")).read();
}
