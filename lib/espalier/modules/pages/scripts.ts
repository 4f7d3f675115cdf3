import { notifyFailure, t } from "espalier/app";

const included = new Set<string>();
let loading: Promise<unknown> = Promise.resolve();

export const loadFailure = (url: string): Error => new Error(t("{0} could not be loaded", url));

/** Runs `work` once the files that were included so far have loaded. */
export function afterIncludes(work: () => unknown): void {
  loading = loading.then(work).catch(notifyFailure);
}

export function include(url: string): void {
  if (included.has(url)) return;
  included.add(url);
  const [tag, source] = url.endsWith(".css") ? ["link", { rel: "stylesheet", href: url }] : ["script", { src: url }];
  const load = (onload: unknown, fail: (error: Error) => void): void => {
    const onerror = (): void => fail(loadFailure(url));
    document.head.append(Object.assign(document.createElement(tag), source, { onload, onerror }));
  };
  afterIncludes(() => new Promise(load));
}

export function callFunction(name: string, args: unknown[]): void {
  afterIncludes(() => {
    const target: unknown = Reflect.get(window, name);
    // The browser's own functions include eval and setTimeout, which would run a text as code.
    if (typeof target !== "function" || /\[native code]\s*}$/.test(String(target))) {
      throw new Error(t("No included script has the function {0}", name));
    }
    target(...args);
  });
}
