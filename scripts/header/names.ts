import type { HeaderFile } from "./files.ts";

/** What stands for a file in C names. Since svelteesp32 2.0 a first digit gets a `_`, so such a file has two. */
export function namesOf({ path }: HeaderFile): string[] {
  const name = path.slice(1).replace(/\W/g, "_");
  return /^\d/.test(name) ? [name, `_${name}`] : [name];
}

/**
 * Macros that give each file the name that `spell` makes. A name that two files would share goes to neither.
 * They are macros so that the headers of two apps, each with its index.html, can meet in one source file.
 */
export function aliases(
  files: readonly HeaderFile[],
  spell: (name: string) => string,
  meaning: (file: HeaderFile, position: number) => string,
): string {
  const macros = new Map<string, string>();
  for (const [position, file] of files.entries()) {
    for (const name of namesOf(file).map(spell)) {
      macros.set(name, macros.has(name) ? "" : `#undef ${name}\n#define ${name} ${meaning(file, position)}\n`);
    }
  }
  return [...macros.values()].join("");
}
