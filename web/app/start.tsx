import { usesFlags, usesLists, usesLogs } from "virtual:espalier/forms";
import { render } from "preact";
import type { ClientOptions } from "../client/index.ts";
import { openConnection } from "./device/connection.ts";
import { App } from "./shell/app.tsx";
import chipStyles from "./styles/chips.css?inline";
import foldingStyles from "./styles/folding.css?inline";
import listStyles from "./styles/lists/index.css?inline";
import logStyles from "./styles/logs.css?inline";
import { notify } from "./ui/notices.tsx";
import { followHistory } from "./ui/route.ts";
import { loadTexts } from "./ui/texts.ts";
import "./styles/index.css";

/** A file that is slower than this applies when it arrives. */
const PATIENCE_MS = 3000;

function loadTheme(): Promise<unknown> {
  return new Promise((done) => {
    const link = { rel: "stylesheet", href: "/theme.css", onload: done, onerror: done };
    document.head.append(Object.assign(document.createElement("link"), link));
  });
}

/** For the styles of a view that few schemas need. Unlike a plain import, they leave the bundle with the call. */
function addStyles(textContent: string): void {
  document.head.append(Object.assign(document.createElement("style"), { textContent }));
}

/** Runs the app in the page's body. */
export function start(options?: ClientOptions): void {
  if (usesLists || usesLogs) addStyles(foldingStyles);
  if (usesLists) addStyles(listStyles);
  if (usesLogs) addStyles(logStyles);
  if (usesFlags) addStyles(chipStyles);
  const root = document.body.appendChild(document.createElement("div"));
  const show = (): void => render(<App />, root);
  const texts = loadTexts().catch((error) => notify(`texts.json: ${error.message}`, { error: true, seconds: 0 }));
  const timer = setTimeout(show, PATIENCE_MS);
  Promise.all([loadTheme(), texts]).then(() => {
    clearTimeout(timer);
    show();
  });
  followHistory();
  openConnection(options);
}
