import { posix } from "node:path";
import type { Plugin, Rolldown } from "vite";
import { HASHED_LIST } from "../pack/hashed-names.ts";
import { type NameLimits, URL_PATH_MAX } from "../pack/target.ts";

const HASH = /\[hash(?::(\d+))?\]/g;
const DEFAULT_HASH_LENGTH = 8;
/** LittleFS on ESP8266. */
const STRICTEST_NAME_MAX = 31;

function replaceHashes(pattern: string, by: (length: number) => string): string {
  return pattern.replace(HASH, (_, length) => by(Number(length ?? DEFAULT_HASH_LENGTH)));
}

/** Fills in all but the hash, with as much of the name as fits. The hash alone keeps files apart. */
function fillIn(pattern: string, source: string, extension: string, { nameMax, pathMax }: NameLimits): string {
  // Plain ASCII has one byte for each character and needs no escape in a URL. A leading dot would hide the file.
  const plain = source.replace(/(?<=^|\/)\.|[^\w./-]/gu, "_");
  // A name's folders stay, because Vite counts on them for relative URLs in CSS.
  const name = plain.slice(plain.lastIndexOf("/") + 1);
  const typed = pattern
    .replaceAll("[name]", `${plain.slice(0, plain.length - name.length)}[name]`)
    .replaceAll("[extname]", () => extension)
    .replaceAll("[ext]", () => extension.slice(1));
  const bare = `/${replaceHashes(typed, (length) => "x".repeat(length))}.gz`.replaceAll("[name]", "");
  const room = Math.min(nameMax - Buffer.byteLength(posix.basename(bare)), pathMax - Buffer.byteLength(bare));
  const uses = Math.max(1, typed.split("[name]").length - 1);
  const short = name.slice(0, Math.max(0, room) / uses);
  return short ? typed.replaceAll("[name]", short) : typed.replace(/\[name\][-._]?(?=\[hash)|[-._]?\[name\]/g, "");
}

function matcherOf(pattern: string): RegExp {
  const literal = replaceHashes(pattern, (length) => "\0".repeat(length)).replace(/[^\w\0/-]/g, "\\$&");
  return new RegExp(`^${literal.replaceAll("\0", "[\\w-]")}$`);
}

/**
 * Shortens the hashed names of chunks and assets until they fit a filesystem, and lists them for the packer.
 * The limits are usable bytes, with the `.gz` that packing adds. A name pattern without a hash is left alone.
 */
export function shortNames({ nameMax = STRICTEST_NAME_MAX, pathMax = URL_PATH_MAX }: Partial<NameLimits>): Plugin {
  const handedOut = new Set<string>();

  function shorten<Info>(
    option: string | ((info: Info) => string) | undefined,
    partsOf: (info: Info) => { name: string; ext: string },
  ): typeof option {
    if (option === undefined || (typeof option === "string" && !option.match(HASH))) return option;
    return (info) => {
      const pattern = typeof option === "string" ? option : option(info);
      if (!pattern.match(HASH)) return pattern;
      const { name, ext } = partsOf(info);
      const fitted = fillIn(pattern, name, ext, { nameMax, pathMax });
      handedOut.add(fitted);
      return fitted;
    };
  }

  const chunkParts = ({ name }: Rolldown.PreRenderedChunk) => ({ name, ext: ".js" });
  const assetParts = ({ names }: Rolldown.PreRenderedAsset) => {
    const { dir, name, ext } = posix.parse(names[0] ?? "asset");
    return { name: posix.join(dir, name), ext };
  };
  const naming: Plugin = {
    name: "espalier:names",
    outputOptions: (options) => ({
      ...options,
      entryFileNames: shorten(options.entryFileNames, chunkParts),
      chunkFileNames: shorten(options.chunkFileNames, chunkParts),
      assetFileNames: shorten(options.assetFileNames, assetParts),
    }),
  };

  return {
    ...naming,
    apply: (_, { command, isSsrBuild }) => command === "build" && !isSsrBuild,
    // Vite bundles each web worker apart, with plugins of its own.
    config: () => ({ worker: { plugins: () => [naming] } }),
    generateBundle: {
      order: "post",
      handler(_, bundle) {
        if (HASHED_LIST in bundle) return;
        const matchers = [...handedOut].map(matcherOf);
        const hashed = Object.keys(bundle).filter((file) => matchers.some((matcher) => matcher.test(file)));
        const source = JSON.stringify({ hashed: hashed.map((file) => `/${file}`).sort() });
        this.emitFile({ type: "asset", fileName: HASHED_LIST, source });
      },
    },
  };
}
