import { cLiteral } from "../../pack/c-literal.ts";
import type { HeaderFile } from "../files.ts";
import type { HeaderOptions } from "../options.ts";

export interface App {
  files: readonly HeaderFile[];
  options: HeaderOptions;
  /** The position of the root's index.html among the files, or -1. */
  index: number;
}

/** What a header needs to know of one web server. */
export interface Engine {
  includes: readonly string[];
  /** A path in the form that this server compares with a request's. */
  spellPath(path: string): string;
  /** For a server with a table of handlers: the value of `_URI_HANDLERS`. */
  handlers?(app: App): number;
  /** The function that users call, with what it needs. It may use `_entries`, `_isFresh`, `_partOf` and `_report`. */
  code(app: App): string;
}

export function quoted(text: string): string {
  return cLiteral(Buffer.from(text));
}

/** A path as browsers send it, for a server that does not decode. A final `*` would be a wildcard. */
export function percentEncoded(path: string): string {
  return path.replace(/[^\w!$&'()*+,./:;=@[\]~-]/gu, encodeURIComponent).replace(/\*$/, "%2A");
}

/** The code, for an app that has an index.html and meets the condition. */
export function withIndex({ index }: App, condition: boolean, code: string): string {
  return index >= 0 && condition ? code : "";
}
