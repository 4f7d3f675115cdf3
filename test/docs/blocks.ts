import { readFileSync } from "node:fs";
import { join } from "node:path";
import { packageRoot } from "../../scripts/system/package-root.ts";

export const textOf = (page: string) => readFileSync(join(packageRoot, page), "utf8");

/** The code blocks of one language in a page of the docs. */
export const blocksOf = (page: string, language: string) =>
  [...textOf(page).matchAll(/```(\w*)\n(.*?)```/gs)].flatMap(([, kind, code]) =>
    kind === language ? [code as string] : [],
  );

export function example(page: string, language: string, index = 0) {
  const code = blocksOf(page, language)[index];
  if (code === undefined) throw new Error(`${page} has no ${language} block ${index}`);
  return code;
}

/** The lines of the page's shell blocks that start so. */
export const commandsOf = (page: string, start: string) =>
  blocksOf(page, "sh")
    .flatMap((block) => block.split("\n"))
    .filter((line) => line.startsWith(start));
