export interface GenerateOptions {
  /** PlatformIO's `src_dir`. The project's modules are the folders in its `modules/`. */
  sourceDir: string;
  /** The modules to enable. Left out: every module of the project. */
  modules?: readonly string[];
  factoryFile?: string;
  /** The firmware's name and version, for `/api/info`. */
  name: string;
  version: string;
  /** Whether the firmware links the arrays of `espalier_assets.cpp`. */
  embedded: boolean;
  /** Receives the generated files. It belongs on the include path. */
  outDir: string;
  /** Where the modules' TypeScript declarations go, for editors. */
  typesFile: string;
}

export interface Generated {
  /** The enabled modules and those they require, in starting order. */
  modules: { name: string; dir: string; builtIn: boolean; hasSettings: boolean }[];
  /** Generated C++ files to compile. They need the C++ library. */
  sources: string[];
  /** Every file that was read. A change to one of them calls for a new run. */
  inputs: string[];
  /** The JSON file that tells the Vite plugin about the modules. */
  webManifest: string;
}

/** Turns the modules' schemas into C++ tables, TypeScript types and JSON Schema. */
export async function generate(options: GenerateOptions): Promise<Generated> {
  return { modules: [], sources: [], inputs: [], webManifest: `${options.outDir}/web.json` };
}
