import { compressAll } from "../pack/compress.ts";
import { type Rule, readFolder, type Skipped, type SourceFile } from "../pack/folder.ts";
import { contentTypeOf } from "../pack/media-types.ts";
import { notesOnMissingOriginals } from "../pack/precompressed.ts";
import { someOf } from "../pack/report.ts";
import { appRule } from "../pack/rules.ts";
import { UserError } from "../system/errors.ts";
import type { HeaderOptions } from "./options.ts";

export interface HeaderFile extends SourceFile {
  type: string;
  /** The gzipped bytes where they are fewer, and otherwise `content` itself. */
  packed: Uint8Array;
}

export interface HeaderFiles {
  files: HeaderFile[];
  skipped: Skipped[];
  notes: string[];
}

const COMPRESSED = /\.(gz|br|brotli)$/;

/** The position of the page that answers for the app's root, or -1. */
export function indexOf(files: readonly SourceFile[]): number {
  return files.findLastIndex(({ path }) => path === "/index.html" || path === "/index.htm");
}

function checkFiles(files: readonly SourceFile[], { sourcepath, noindexcheck }: HeaderOptions): void {
  if (files.length === 0) {
    throw new UserError(`the web folder ${sourcepath} holds no file`, "build the app first, and check --exclude");
  }
  if (!noindexcheck && !files.some(({ path }) => /\/index\.html?$/.test(path))) {
    throw new UserError(
      `the web folder ${sourcepath} has no index.html`,
      "name the folder of the built app, or add --noindexcheck if the app needs none",
    );
  }
}

/**
 * Reads the files that svelteesp32 takes, which are more than the packer would: users' code checks their count
 * and their names. `apart` holds the real paths of the outputs.
 */
export async function collectFiles(options: HeaderOptions, cacheDir: string, apart: string[]): Promise<HeaderFiles> {
  const patterns = await appRule({ exclude: options.exclude });
  const rule: Rule = (path, isFolder) => {
    if (patterns.rule(path, isFolder) === "excluded") return "excluded";
    return path.includes("/.") ? "hidden" : undefined;
  };
  const folder = readFolder(options.sourcepath, "the web folder", rule, apart);
  const paths = new Set(folder.files.map(({ path }) => path));
  const isCopy = ({ path }: SourceFile): boolean => COMPRESSED.test(path) && paths.has(path.replace(COMPRESSED, ""));
  const sources = folder.files.filter((file) => !isCopy(file));
  checkFiles(sources, options);

  const { gzipped, notes } = await compressAll(sources, cacheDir);
  notes.push(...notesOnMissingOriginals(sources));
  const needless = sources.map(({ path }) => path).filter((path) => patterns.rule(path, false));
  if (needless.length > 0) notes.push(`a browser needs none of ${someOf(needless)}: see --exclude`);
  if (options.spa && indexOf(sources) < 0) notes.push("--spa does nothing without an index.html at the app's root");
  return {
    files: sources.map((file, at) => ({ ...file, type: contentTypeOf(file), packed: gzipped[at] ?? file.content })),
    skipped: [
      ...folder.skipped,
      ...folder.files.filter(isCopy).map(({ path }) => ({ path, reason: "compressed copy" })),
    ],
    notes: [...patterns.unmatched().map((text) => `the pattern ${JSON.stringify(text)} matches no file`), ...notes],
  };
}
