import { isUtf8 } from "node:buffer";
import { createHash } from "node:crypto";
import { gunzipSync } from "node:zlib";
import mime from "mime";
import { codeOf, messageOf, UserError } from "../system/errors.ts";
import { compressAll } from "./compress.ts";
import { FOLDER_BYTES_MAX, readFolder, type Skipped, type SourceFile } from "./folder.ts";
import { HASHED_LIST, looksHashed, readHashedList } from "./hashed-names.ts";
import { parentsOf, shown, sortByPath } from "./paths.ts";
import { appRule, type Patterns } from "./rules.ts";
import { formatSize } from "./sizes.ts";
import { URL_PATH_MAX } from "./target.ts";

/** A file of the app, as the device serves it. */
export interface Asset {
  /** The URL path, without the `.gz` that packing adds. */
  path: string;
  type: string;
  /** Sixteen hex digits over `stored`, without quotes. */
  etag: string;
  /** What the browser ends up with. */
  content: Uint8Array;
  stored: Uint8Array;
  gzipped: boolean;
  immutable: boolean;
}

export interface App {
  /** In bytewise order of their paths. */
  assets: Asset[];
  skipped: Skipped[];
  notes: string[];
  /** How many files were compressed, rather than found in the cache. */
  compressed: number;
}

export interface AppOptions extends Patterns {
  webDir: string;
  cacheDir: string;
  /** Real paths that are no part of the app, even inside its folder. */
  apart?: readonly string[];
}

interface Input extends SourceFile {
  gzipped?: Uint8Array;
}

/** What a page loads. A `.gz` of anything else, such as a `.tar.gz`, is a download. */
const PAGE_RESOURCE = /^(text|image|font)\/|[/+](json|xml|javascript|wasm|pdf|vnd\.ms-fontobject)$/;

export function flagsOf(asset: Asset): number {
  return (asset.gzipped ? 1 : 0) | (asset.immutable ? 2 : 0);
}

export function storedPathOf({ path, gzipped }: Pick<Asset, "path" | "gzipped">): string {
  return gzipped ? `${path}.gz` : path;
}

export function etagOf(stored: Uint8Array): string {
  return createHash("sha256").update(stored).digest("hex").slice(0, 16);
}

export function mediaTypeOf(path: string): string {
  return mime.getType(path) ?? "application/octet-stream";
}

/** A page in a legacy encoding names that itself, and a charset in the header would overrule it. */
export function contentTypeOf({ path, content }: SourceFile): string {
  const type = mediaTypeOf(path);
  return type.startsWith("text/") && isUtf8(content) ? `${type}; charset=utf-8` : type;
}

function gunzip({ path, content }: SourceFile, room: number): Uint8Array {
  try {
    // zlib takes no bytes for an empty stream, which a browser does not.
    if (content.length === 0) throw new Error("it is empty");
    return gunzipSync(content, { maxOutputLength: Math.max(room, 1) });
  } catch (error) {
    if (codeOf(error) === "ERR_BUFFER_TOO_LARGE") {
      const limit = formatSize(FOLDER_BYTES_MAX);
      throw new UserError(`with ${shown(path)}, the app unpacks to more than ${limit}`, "exclude that file");
    }
    throw new UserError(
      `${shown(path)} is not a whole gzip file (${messageOf(error)})`,
      "build the app again, or take .gz off the name if the file is not compressed",
    );
  }
}

/** A compressed copy gives way to its original. A `.gz` with no original stands for it, and keeps its bytes. */
function resolveCopies(files: readonly SourceFile[], isIncluded: (path: string) => boolean): [Input[], Skipped[]] {
  const paths = new Set(files.flatMap(({ path }) => [path, ...parentsOf(path).map((parent) => `${parent}/`)]));
  const inputs: Input[] = [];
  const copies: Skipped[] = [];
  let room = FOLDER_BYTES_MAX;
  for (const file of files) {
    const suffix = file.path.slice(-3).toLowerCase();
    const path = file.path.slice(0, -3);
    const isGzip = suffix === ".gz" && PAGE_RESOURCE.test(mediaTypeOf(path)) && !paths.has(`${path}/`);
    const isBrotli = suffix === ".br" && !isIncluded(file.path);
    if ((isGzip && paths.has(path)) || (isBrotli && (paths.has(path) || paths.has(`${path}.gz`)))) {
      copies.push({ path: file.path, reason: "compressed copy" });
    } else if (isGzip) {
      const content = gunzip(file, room);
      room -= content.length;
      paths.add(path);
      inputs.push({ path, content, gzipped: file.content });
    } else {
      inputs.push(file);
    }
  }
  return [sortByPath(inputs), copies];
}

function checkPaths(inputs: readonly Input[], webDir: string): void {
  if (inputs.length === 0) {
    throw new UserError(
      `the web folder ${webDir} holds no file to pack`,
      "build the app first, and check the patterns",
    );
  }
  for (const { path } of inputs) {
    const length = Buffer.byteLength(path);
    if (length <= URL_PATH_MAX) continue;
    throw new UserError(`the path ${shown(path)} has ${length} bytes, and the limit is ${URL_PATH_MAX}`, "shorten it");
  }
}

function notesOn(inputs: readonly Input[], unmatched: readonly string[]): string[] {
  const notes = unmatched.map((pattern) => `the pattern ${JSON.stringify(pattern)} matches no file`);
  if (!inputs.some(({ path }) => /^\/index\.html?$/.test(path))) notes.push("the app has no index.html at its root");
  for (const { path } of inputs.filter(({ path }) => path !== path.normalize())) {
    notes.push(`${shown(path)} has decomposed accents (NFD), so a link that is typed the usual way will miss it`);
  }
  return notes;
}

/** Reads, filters and compresses a built app. The same folder gives the same assets. */
export async function collectApp(options: AppOptions): Promise<App> {
  const { webDir, cacheDir, apart = [] } = options;
  const { rule, isIncluded, unmatched } = await appRule(options);
  const folder = readFolder(webDir, "the web folder", rule, apart);
  const [inputs, copies] = resolveCopies(folder.files, isIncluded);
  checkPaths(inputs, webDir);

  const taken = new Set(inputs.flatMap(({ path }) => [path, ...parentsOf(path)]));
  const plain = inputs.filter(({ path, gzipped }) => !gzipped && !/\.gz$/i.test(path) && !taken.has(`${path}.gz`));
  const contents = plain.map(({ content }) => content);
  const { gzipped, compressed, notes } = await compressAll(contents, cacheDir);
  for (const [index, input] of plain.entries()) input.gzipped = gzipped[index];

  const hashed = readHashedList(webDir);
  const assets = inputs.map((input): Asset => {
    const { path, content } = input;
    const stored = input.gzipped ?? content;
    const immutable = hashed.has(path) || looksHashed(path);
    const type = contentTypeOf(input);
    return { path, type, etag: etagOf(stored), content, stored, gzipped: stored !== content, immutable };
  });
  // The plugin's own list is not worth a line in every report.
  const skipped = folder.skipped.filter(({ path }) => path !== "/.vite/" && path !== `/${HASHED_LIST}`);
  return {
    assets,
    skipped: sortByPath([...skipped, ...copies]),
    notes: [...notesOn(inputs, unmatched()), ...notes],
    compressed,
  };
}
