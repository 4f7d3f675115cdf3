import type { Plugin } from "vite";
import type { Target } from "./proxy.ts";

/** Runs in the page, from its source text, and so can use nothing of this file. */
function aimAt(device: string): void {
  const aimed = (address: string | URL): string => {
    const { protocol, host, pathname, search, href } = new URL(address, document.baseURI);
    if (host !== location.host || !/^\/(api(\/|$)|ws$)/.test(pathname)) return href;
    return (protocol === "ws:" ? device.replace("http", "ws") : device) + pathname + search;
  };
  const { fetch } = window;
  window.fetch = (input, options) => fetch(input instanceof Request ? input : aimed(input), options);
  window.WebSocket = class extends WebSocket {
    constructor(address: string | URL, protocols?: string | string[]) {
      super(aimed(address), protocols);
    }
  };
  XMLHttpRequest.prototype.open = new Proxy(XMLHttpRequest.prototype.open, {
    apply: (open, request, [method, address, ...rest]) =>
      Reflect.apply(open, request, [method, aimed(address), ...rest]),
  });
}

/** Sends the page's calls of /api and /ws to the device itself, so that no app has to change for `--direct`. */
export function directCalls(target: Target): Plugin {
  return {
    name: "espalier:direct",
    transformIndexHtml: () => [{ tag: "script", children: `(${aimAt})(${JSON.stringify(target.origin)})` }],
  };
}
