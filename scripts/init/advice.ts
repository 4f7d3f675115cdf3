// What `init` leaves to the user. It never edits C++.
import { relative } from "node:path";
import { statOf } from "../build/inputs.ts";
import { placeIn } from "../pack/paths.ts";
import type { Config } from "../platformio/config.ts";
import { isReadableByPlatformio } from "../platformio/ini.ts";
import { faultOfServer } from "../platformio/libraries.ts";
import type { Project } from "../platformio/project.ts";
import { readText } from "../system/read-text.ts";
import { hasPage } from "./find-app.ts";

const serverDeclaration = /^(?![ \t]*(?:\/\/|extern\b)).*?\bAsyncWebServer\s*(\*?)\s*(\w+)\s*[({=;]/m;
const pointerFromNew = /\b(\w+)\s*=\s*new\s+AsyncWebServer\b/;

function findServer({ libDir }: Project, sources: readonly string[]): { file: string; argument: string } | undefined {
  for (const file of sources.filter((path) => statOf(path)?.isFile() && placeIn(libDir, path) === undefined)) {
    const code = readText(file, "the source file");
    const [, star, name] = serverDeclaration.exec(code) ?? [];
    const pointer = pointerFromNew.exec(code)?.[1];
    if (name || pointer) return { file, argument: name ? star + name : `*${pointer}` };
  }
  return undefined;
}

function servingAdvice(project: Project, sources: readonly string[]): string {
  const server = findServer(project, sources);
  const call = `espalier::begin(${server?.argument ?? ""});`;
  const rows = [
    ["#include <espalier.h>", ""],
    [
      call,
      server ? "// after your handlers, before the server's begin()" : "// in setup(), once the network is started",
    ],
    ["espalier::loop();", "// in loop()"],
  ];
  const width = Math.max(call.length, 21) + 2;
  return [
    server
      ? `To serve the app from the AsyncWebServer in ${relative(project.dir, server.file)}, add:`
      : "To serve the app on port 80, unless your firmware does so itself, add:",
    ...rows.map(([code = "", comment]) => `  ${code.padEnd(width)}${comment}`.trimEnd()),
    ...(server ? ["Espalier then takes every request that your handlers do not, in place of onNotFound."] : []),
  ].join("\n");
}

function appAdvice({ dir, web, dataDir }: Project): string {
  const data = relative(dir, dataDir);
  const dataHasPage = hasPage(dataDir) && web !== dataDir;
  if (web === undefined) {
    return dataHasPage
      ? `The files in ${data} are packed as they are. To have them compressed and served by Espalier, move them to web/.`
      : "No web app was found. Put one in web/, or set custom_espalier_web to its folder.";
  }
  const found = `The web app is in ${relative(dir, web) || "the project's folder"}. "pio run -t espalier-upload" builds and uploads it.`;
  return dataHasPage ? `${found}\nIf ${data} holds an earlier build of it, delete those files there.` : found;
}

/** `sources` are the firmware's files. */
export function adviceFor(
  project: Project,
  config: Config,
  usesLibrary: boolean,
  sources: readonly string[],
): string[] {
  const unreadable = [...config.files].filter((path) => !isReadableByPlatformio(path));
  const fault = faultOfServer(config, project.dir, project.env);
  return [
    ...unreadable.map(
      (path) => `PlatformIO cannot read ${relative(project.dir, path)}: save it as UTF-8 without a byte-order mark.`,
    ),
    appAdvice(project),
    ...(usesLibrary ? [] : [servingAdvice(project, sources)]),
    ...(fault ? [`${fault.problem}: ${fault.fix}.`] : []),
  ];
}
