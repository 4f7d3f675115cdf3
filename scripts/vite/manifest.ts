import { resolve } from "node:path";
import type { Plugin } from "vite";
import type { WebManifest } from "../codegen/generate.ts";
import { messageOf, UserError } from "../system/errors.ts";
import { readText } from "../system/read-text.ts";
import { formsOf, usesOf } from "./forms.ts";

const SCHEMA = "virtual:espalier";
// Apart from the schema, so that an app in another framework never loads Preact.
const PAGES = "virtual:espalier/pages";
const FORMS = "virtual:espalier/forms";

/** Without a file there are no modules. */
export function readWebManifest(file: string | undefined): WebManifest {
  if (!file) return { schemaHash: "", schema: {}, pages: {} };
  const text = readText(file, "the file in ESPALIER_MANIFEST");
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new UserError(`${file} is not valid JSON: ${messageOf(error)}`, "delete it and build again");
  }
}

function schemaSource({ schema, schemaHash }: { schema: unknown; schemaHash: string }): string {
  return `export const schema = ${JSON.stringify(schema)};\nexport const schemaHash = ${JSON.stringify(schemaHash)};\n`;
}

function formsSource({ schema, schemaHash, builtIn }: WebManifest): string {
  const forms = formsOf(schema);
  const constants = Object.entries(usesOf(forms, builtIn)).map(
    ([name, isUsed]) => `export const ${name} = ${isUsed};\n`,
  );
  return schemaSource({ schema: forms, schemaHash }) + constants.join("");
}

function pagesSource({ pages }: WebManifest): string {
  const entries = Object.entries(pages);
  const imports = entries.map(([, file], i) => `import * as page${i} from ${JSON.stringify(file)};\n`);
  const members = entries.map(([name], i) => `[${JSON.stringify(name)}, page${i}]`);
  return `${imports.join("")}export const pages = new Map([${members.join(", ")}]);\n`;
}

/** The virtual modules that give an app what the file says. Under the dev server, a change to it reloads the page. */
export function manifestModules(file: string | undefined): Plugin {
  const sources = new Map<string, (manifest: WebManifest) => string>([
    [`\0${FORMS}`, formsSource],
    [`\0${SCHEMA}`, schemaSource],
    [`\0${PAGES}`, pagesSource],
  ]);
  return {
    name: "espalier:manifest",
    resolveId: (id) => (sources.has(`\0${id}`) ? `\0${id}` : undefined),
    load(id) {
      const source = sources.get(id);
      if (!source) return undefined;
      if (!file) this.warn("ESPALIER_MANIFEST is not set, so the app has no modules; build it with `espalier build`");
      return source(readWebManifest(file));
    },
    configureServer({ watcher, moduleGraph, ws }) {
      if (!file) return;
      watcher.add(file).on("all", (event, path) => {
        if (event === "unlink" || resolve(path) !== resolve(file)) return;
        const loaded = [...sources.keys()].flatMap((id) => moduleGraph.getModuleById(id) ?? []);
        for (const module of loaded) moduleGraph.invalidateModule(module);
        if (loaded.length > 0) ws.send({ type: "full-reload" });
      });
    },
  };
}
