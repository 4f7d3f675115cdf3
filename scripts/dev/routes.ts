// Decides for each request whether Vite or the device answers it.
import { existsSync } from "node:fs";
import type { IncomingMessage } from "node:http";
import { join } from "node:path";
import type { Connect, Plugin, ResolvedConfig } from "vite";
import { ask, forward, type Intercept, isFromEspalier, type Target } from "./proxy.ts";

/** Whether the device is to answer. */
type Rule = (request: IncomingMessage, url: string) => Promise<boolean>;

const isRead = ({ method }: IncomingMessage): boolean => method === "GET" || method === "HEAD";

export const isNavigation = (request: IncomingMessage): boolean =>
  isRead(request) && request.headers.accept?.includes("text/html") === true;

export function pathOf(url: string): string {
  try {
    return decodeURIComponent(url.replace(/\?.*/s, ""));
  } catch {
    return url;
  }
}

/** The tag of a file under /public ends in its size, unlike that of the device's own copy of the app's file. */
async function isOverridden(target: Target, path: string, cookie = ""): Promise<boolean> {
  if (target.isAway || target.router === "other") return false;
  const { statusCode, headers } = await ask(target, { method: "HEAD", path, headers: { cookie } });
  const size = Number(headers["content-length"]).toString(16).padStart(8, "0");
  return statusCode === 200 && headers.etag?.endsWith(`${size}"`) === true;
}

/** A GET would not tell: the device answers a navigation to any path, with its own copy of the app. */
async function hasRoute(target: Target, path: string): Promise<boolean> {
  if (target.isAway || target.router === "other") return false;
  const { headers } = await ask(target, { method: "OPTIONS", path });
  return headers.allow?.includes("GET") === true;
}

function beforeVite(target: Target, { base, root }: ResolvedConfig): Rule {
  return async (request, url) => {
    const path = pathOf(url);
    if (/^\/(api(\/|$)|ws$)/.test(path)) return true;
    if (!`${path}/`.startsWith(base)) return path !== "/";
    // A source has another name on the device. A file of Vite's public folder, or of a plugin, keeps its own.
    const name = path.slice(base.length);
    const keepsName = /^(?!@|node_modules\/).*\.\w+$/.test(name) && !existsSync(join(root, name));
    return keepsName && isRead(request) && isOverridden(target, url, request.headers.cookie);
  };
}

function isPageOfApp(url: string, { base, root }: ResolvedConfig): boolean {
  const name = pathOf(url).slice(base.length);
  const page = name.endsWith(".html") ? name : name.endsWith("/") ? `${name}index.html` : `${name}.html`;
  return name === "" || existsSync(join(root, page));
}

function isSamePage(one: IncomingMessage, other: IncomingMessage): boolean {
  const marks = ({ statusCode, headers }: IncomingMessage) =>
    [statusCode, headers["content-type"], headers["content-length"], headers.etag].join();
  return one.statusCode === 200 && "content-length" in one.headers && marks(one) === marks(other);
}

/** By now Vite has served every file of the app but its HTML pages. */
function afterVite(target: Target, config: ResolvedConfig): Rule {
  return async (request, url) => {
    if (!isRead(request)) return true;
    return !isPageOfApp(url, config) && (!isNavigation(request) || hasRoute(target, url));
  };
}

/** Tells the answers of another router that mean "no such route": a 404, or the page that it gives for any path. */
async function missesOf(target: Target, { headers }: IncomingMessage, base: string): Promise<Intercept> {
  const { accept, cookie, authorization, "accept-encoding": encodings } = headers;
  const same = Object.entries({ accept, cookie, authorization, "accept-encoding": encodings }).filter(
    ([, value]) => value,
  );
  const fallback = await ask(target, { path: `${base}espalier-no-such-page`, headers: Object.fromEntries(same) });
  return (answer) => answer.statusCode === 404 || isSamePage(answer, fallback);
}

/**
 * A board may have handlers of its own, in place of Espalier's router or in front of it, and those cannot be listed.
 * So it gets the navigation, once, and the app answers if none of them did.
 */
function ownHandlers(target: Target, config: ResolvedConfig): Connect.NextHandleFunction {
  return async (request, response, next) => {
    const url = request.originalUrl ?? "/";
    if (!target.router || target.isAway || !isNavigation(request) || isPageOfApp(url, config)) return next();
    const isMiss =
      target.router === "espalier"
        ? isFromEspalier
        : await missesOf(target, request, config.base).catch(() => undefined);
    if (!isMiss) return next();
    // A 304 would not tell whose page the browser has.
    delete request.headers["if-none-match"];
    delete request.headers["if-modified-since"];
    const intercept: Intercept = (answer) => {
      if (!isMiss(answer)) return false;
      next();
      return true;
    };
    forward(target, url, request, response, intercept).catch(next);
  };
}

function middleware(target: Target, isForDevice: Rule): Connect.NextHandleFunction {
  return async (request, response, next) => {
    const url = request.originalUrl ?? "/";
    // While the device is away, the app still loads.
    if (await isForDevice(request, url).catch(() => false)) forward(target, url, request, response).catch(next);
    else next();
  };
}

/** Gives the device its API, its overrides, and whatever the app does not have. */
export function routes(target: Target): Plugin {
  return {
    name: "espalier:routes",
    enforce: "pre",
    configureServer({ middlewares, config }) {
      middlewares.use(middleware(target, beforeVite(target, config)));
      return () => {
        middlewares.use(middleware(target, afterVite(target, config)));
        middlewares.use(ownHandlers(target, config));
      };
    },
  };
}
