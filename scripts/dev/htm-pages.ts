import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Plugin } from "vite";
import { placeIn } from "../pack/paths.ts";
import { readText } from "../system/read-text.ts";
import { pathOf } from "./routes.ts";

/** Many firmwares name their pages .htm, which Vite would serve without hot reload, and not as an index. */
export function htmPages(): Plugin {
  return {
    name: "espalier:htm",
    configureServer(server) {
      const { root, base } = server.config;
      server.middlewares.use((request, response, next) => {
        const path = pathOf(request.url ?? "/");
        const file = join(root, path.slice(base.length), path.endsWith("/") ? "index.htm" : "");
        const place = placeIn(root, file);
        const isPage = place?.endsWith(".htm") && existsSync(file) && !(path.endsWith("/") && existsSync(`${file}l`));
        if (request.method !== "GET" || !place || !isPage) return next();
        Promise.resolve()
          .then(() => server.transformIndexHtml(place, readText(file, "the page"), request.originalUrl))
          .then((html) => {
            response
              .writeHead(200, { "Content-Type": "text/html; charset=utf-8", "Cache-Control": "no-cache" })
              .end(html);
          }, next);
      });
    },
    handleHotUpdate({ file, server }) {
      if (file.endsWith(".htm")) server.ws.send({ type: "full-reload" });
    },
  };
}
