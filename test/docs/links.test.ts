import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { packageRoot } from "../../scripts/system/package-root.ts";
import { textOf } from "./blocks.ts";

const pages = readdirSync(join(packageRoot, "docs")).flatMap((name) => (name.endsWith(".md") ? [`docs/${name}`] : []));
const proseOf = (page: string) => textOf(page).replace(/```.*?```/gs, "");

const linksOf = (page: string) =>
  [...proseOf(page).matchAll(/\]\((?!https?:)([^)# ]*)(?:#([^)]*))?\)/g)].map(([text, path, anchor]) => ({
    text: `${page}: ${text}`,
    target: path ? join(dirname(page), path).replaceAll("\\", "/") : page,
    anchor,
  }));

/** As GitHub makes them. */
const anchorsOf = (page: string) =>
  [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

test("every link leads to a file, and to its heading", () => {
  const broken = ["README.md", ...pages]
    .flatMap(linksOf)
    .filter(
      ({ target, anchor }) => !existsSync(join(packageRoot, target)) || (anchor && !anchorsOf(target).includes(anchor)),
    );
  expect(broken.map(({ text }) => text)).toEqual([]);
});

test("the README leads to every page", () => {
  const linked = linksOf("README.md").map(({ target }) => target);
  expect(pages.filter((page) => !linked.includes(page))).toEqual([]);
});

test("no command can make npx fetch a stranger's package of this name", () => {
  expect(["README.md", ...pages].filter((page) => textOf(page).includes("npx espalier"))).toEqual([]);
});
