import { createRequire } from "node:module";
import { dirname, extname, relative, resolve } from "node:path";
import { type BuildFailure, build, type Loader, type Plugin } from "esbuild";
import * as zod from "zod";
import { messageOf, UserError } from "../system/errors.ts";
import { readText } from "../system/read-text.ts";
import * as schemaEntry from "./index.ts";

// Schemas get our own zod, wherever they lie and whatever their project has installed.
const provided: Record<string, unknown> = { "espalier/schema": schemaEntry, zod, "zod/v4": zod };

const anyEncoding: Plugin = {
  name: "any-encoding",
  setup(bundler) {
    bundler.onLoad({ filter: /\.(ts|js|json)$/ }, ({ path }) => ({
      contents: readText(path, "the source file"),
      loader: extname(path).slice(1) as Loader,
    }));
  },
};

/** A path as the user would type it. */
export function shown(file: string): string {
  const near = relative(process.cwd(), file);
  return near.startsWith("..") ? file : near;
}

async function bundle(file: string): Promise<{ code: string; inputs: string[] }> {
  const folder = dirname(file);
  try {
    const { outputFiles, metafile } = await build({
      entryPoints: [file],
      absWorkingDir: folder,
      bundle: true,
      format: "cjs",
      platform: "node",
      external: Object.keys(provided),
      plugins: [anyEncoding],
      tsconfigRaw: {},
      metafile: true,
      write: false,
      logLevel: "silent",
    });
    return {
      code: outputFiles[0]?.text ?? "",
      inputs: Object.keys(metafile.inputs).map((path) => resolve(folder, path)),
    };
  } catch (error) {
    const [first] = (error as Partial<BuildFailure>).errors ?? [];
    if (!first?.location) throw error;
    const { file: at, line, column, lineText } = first.location;
    throw new UserError(`${shown(resolve(folder, at))}:${line}:${column + 1}: ${first.text}`, "mend that line", [
      lineText.trim(),
    ]);
  }
}

export interface LoadedSchema {
  /** The module as its author wrote it. */
  exported: unknown;
  /** Gives, by a setting's path, why the module would refuse these defaults. */
  checkFactory?: (config: unknown) => Record<string, string | false | undefined>;
  /** The files that went into it. */
  inputs: string[];
}

/** Runs a `schema.ts`. */
export async function loadSchema(file: string): Promise<LoadedSchema> {
  const { code, inputs } = await bundle(file);
  const module = { exports: {} as { default?: unknown } & Pick<LoadedSchema, "checkFactory"> };
  const require = (name: string): unknown =>
    Object.hasOwn(provided, name) ? provided[name] : createRequire(file)(name);
  try {
    new Function("module", "exports", "require", code)(module, module.exports, require);
  } catch (error) {
    throw new UserError(
      `${shown(file)} failed as it ran: ${messageOf(error)}`,
      "mend the schema; docs/schemas.md has examples",
    );
  }
  return { exported: module.exports.default, checkFactory: module.exports.checkFactory, inputs };
}
