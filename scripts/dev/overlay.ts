import type { Plugin, ViteDevServer } from "vite";
import type { Problems } from "./problems.ts";

/** Long enough for Vite to have sent its own update. */
const AFTER_UPDATE_MS = 250;

/** Keeps Vite's error overlay in step with `problems`, in every tab, however late it opens. */
export function overlay(problems: Problems): Plugin {
  let server: ViteDevServer | undefined;
  const show = (): void => {
    // With no tab open, Vite would keep the error for the next one, even after it is mended.
    if (!problems.text || !server?.ws.clients.size) return;
    server.ws.send({ type: "error", err: { plugin: "espalier", message: problems.text, stack: "" } });
  };
  // An update is the one message that takes the overlay away.
  problems.on("change", () => (problems.text ? show() : server?.ws.send({ type: "update", updates: [] })));
  return {
    name: "espalier:overlay",
    configureServer(started) {
      server = started;
      started.ws.on("connection", show);
    },
    handleHotUpdate() {
      setTimeout(show, AFTER_UPDATE_MS).unref();
    },
  };
}
