// Tells a site of several pages from an app with client-side routes. Either may have a 404.html.
import type { SourceFile } from "./folder.ts";

export const NOT_FOUND_PAGE = "/404.html";

const ORIGIN = "http://device.invalid";
const LINK = /<a\s(?:[^<>]*?\s)?href\s*=\s*["']?([^"'\s<>]+)/gi;

function pathOf(href: string): string | undefined {
  try {
    const { origin, pathname } = new URL(href, ORIGIN);
    return origin === ORIGIN ? decodeURIComponent(pathname).replace(/\/$/, "") : undefined;
  } catch {
    return undefined;
  }
}

/** Whether 404.html is to answer for unknown addresses. It is when the home page links to another page of the app. */
export function usesNotFoundPage(files: readonly SourceFile[]): boolean {
  const pages = new Set(files.map(({ path }) => path).filter((path) => /\.html?$/.test(path)));
  const home = files.find(({ path }) => /^\/index\.html?$/.test(path));
  if (!home || pages.has("/200.html") || !pages.delete(NOT_FOUND_PAGE)) return false;
  pages.delete(home.path);
  return [...Buffer.from(home.content).toString().matchAll(LINK)].some(([, href = ""]) => {
    const path = pathOf(href);
    return path !== undefined && ["", ".html", "/index.html", "/index.htm"].some((end) => pages.has(path + end));
  });
}
