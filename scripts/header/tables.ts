import { etagOf } from "../pack/assets.ts";
import { cLiteral } from "../pack/c-literal.ts";
import { mediaTypeOf } from "../pack/media-types.ts";
import { type App, type Engine, quoted } from "./engines/engine.ts";
import type { HeaderFile } from "./files.ts";
import { aliases } from "./names.ts";
import type { HeaderOptions, Mode } from "./options.ts";

/** Arrays in flash, each content once. */
class Constants {
  private fresh: string[] = [];

  constructor(
    private readonly prefix: string,
    private readonly symbols = new Map<string, string>(),
  ) {}

  text(text: string): string {
    return this.define(`text ${text}`, "char", () => quoted(text));
  }

  data(bytes: Uint8Array): string {
    return this.define(`data ${etagOf(bytes)}`, "uint8_t", () => cLiteral(bytes));
  }

  /** For one branch of an `#if`: it knows these arrays, and keeps its own to itself. */
  branch(): Constants {
    return new Constants(this.prefix, new Map(this.symbols));
  }

  definitions(): string {
    return this.fresh.join("");
  }

  private define(key: string, type: string, literal: () => string): string {
    const known = this.symbols.get(key);
    if (known) return known;
    const symbol = `${this.prefix}_${key.slice(0, 4)}${this.symbols.size}`;
    this.symbols.set(key, symbol);
    this.fresh.push(`static const ${type} ${symbol}[] ${this.prefix}_FLASH = ${literal()};\n`);
    return symbol;
  }
}

function byMode(mode: Mode, macro: string, code: (on: boolean) => string): string {
  return mode === "compiler" ? `#ifdef ${macro}\n${code(true)}#else\n${code(false)}#endif\n` : code(mode === "always");
}

function cacheControlOf({ path }: HeaderFile, options: HeaderOptions): string {
  const own = mediaTypeOf(path) === "text/html" ? options.cachetimehtml : options.cachetimeassets;
  const seconds = own ?? options.cachetime;
  return seconds > 0 ? `max-age=${seconds}` : "no-cache";
}

function types(p: string): string {
  return `// On ESP8266 an entry and all that it points to are PROGMEM.
typedef struct {
  const char* path;
  const char* type;
  const char* cacheControl;
  const char* etag;  // NULL without ETags
  const uint8_t* data;
  uint32_t size;
  uint32_t gzipped;
} ${p}_Entry;

typedef struct ${p}_FileInfo {
  const char* path;
  uint32_t size;
  uint32_t gzipSize;
  const char* etag;
  const char* contentType;
} ${p}_FileInfo;
`;
}

/** All that depends on whether the files are stored gzipped. `heads` has the first three fields of each entry. */
function variant({ files, options }: App, heads: readonly string[], constants: Constants, gzip: boolean): string {
  const p = options.define;
  const storedOf = (file: HeaderFile): Uint8Array => (gzip ? file.packed : file.content);
  const tagOf = (file: HeaderFile): string => `"${etagOf(storedOf(file))}"`;
  const withEtag = (spell: () => string): string => (options.etag === "never" ? "NULL" : `${p}_ETAG(${spell()})`);
  const entries = files.map((file, position) => {
    const stored = storedOf(file);
    const etag = withEtag(() => constants.text(tagOf(file)));
    return `  {${heads[position]}, ${etag}, ${constants.data(stored)}, ${stored.length}, ${Number(stored !== file.content)}},\n`;
  });
  const manifest = files.map((file) => {
    const { path, content } = file;
    const gzipSize = storedOf(file) === content ? 0 : file.packed.length;
    const etag = withEtag(() => quoted(tagOf(file)));
    return `  {${quoted(options.basepath + path)}, ${content.length}, ${gzipSize}, ${etag}, "${mediaTypeOf(path)}"},\n`;
  });
  // The cast keeps a literal's final NUL out of `sizeof`.
  const data = aliases(
    files,
    (name) => `${gzip ? "datagzip" : "data"}_${name}`,
    (file) => `(*(const uint8_t(*)[${storedOf(file).length}])${constants.data(storedOf(file))})`,
  );
  const etags = aliases(
    files,
    (name) => `etag_${name}`,
    (file) => quoted(tagOf(file)),
  );
  return `${constants.definitions()}
static const ${p}_Entry ${p}_entries[] ${p}_FLASH = {
${entries.join("")}};

// The manifest and the names below cost nothing unless your code uses them.
static const ${p}_FileInfo ${p}_FILES[] __attribute__((unused)) = {
${manifest.join("")}};
${data}${options.etag === "never" ? "" : etags}`;
}

/** The files' bytes, the table `<prefix>_entries` that an engine serves from, and the manifest. */
export function tables(app: App, engine: Engine): string {
  const { files, options } = app;
  const p = options.define;
  const shared = new Constants(p);
  const heads = files.map((file) => {
    if (file.packed === file.content) shared.data(file.content);
    const texts = [engine.spellPath(options.basepath + file.path), file.type, cacheControlOf(file, options)];
    return texts.map((text) => shared.text(text)).join(", ");
  });
  return `#if defined(ESP8266) || defined(ARDUINO_ARCH_ESP8266)
#define ${p}_FLASH PROGMEM __attribute__((aligned(4)))
#else
#define ${p}_FLASH
#endif
${byMode(options.etag, `${p}_ENABLE_ETAG`, (on) => `#define ${p}_ETAG(tag) ${on ? "tag" : "NULL"}\n`)}
${types(p)}
${shared.definitions()}${byMode(options.gzip, `${p}_ENABLE_GZIP`, (on) => variant(app, heads, shared.branch(), on))}
static const size_t ${p}_FILE_COUNT __attribute__((unused)) = ${files.length};
`;
}
