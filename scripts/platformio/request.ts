// The Node end of extra_script.py: espalier_pio/tool.py writes the request and reads the stamp.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type BuildOptions, buildProject } from "../build/build.ts";
import { markOf } from "../build/inputs.ts";
import { packageFiles } from "../build/npm-packages.js";
import { toolFiles } from "../build/steps.ts";
import { formatReport } from "../pack/report.ts";
import { packageRoot } from "../system/package-root.ts";
import { writeIfChanged } from "../system/write-file.ts";
import { type ProjectFolders, toProject } from "./project.ts";

/** PlatformIO has resolved the folders and options itself, so what other scripts did to them counts. */
interface Request extends Pick<BuildOptions, "outDir" | "goal" | "region" | "force"> {
  folders: ProjectFolders;
  env: string;
  options: Record<string, string>;
  stampFile: string;
  quiet: boolean;
}

/** Does what the request on standard input says, and leaves a stamp that Python can check without Node. */
export async function answerRequest(): Promise<void> {
  const key = readFileSync(0, "utf8");
  const { folders, env, options, stampFile, quiet, ...settings }: Request = JSON.parse(key);
  const packages = [folders.dir, packageRoot].flatMap(packageFiles);
  const own = Object.fromEntries([...toolFiles(), ...packages].map((path) => [path, markOf(path)]));
  const project = toProject(folders, env, options);
  // Without an app, the default folder may yet appear.
  if (!project.web) own[join(folders.dir, "web")] = markOf(join(folders.dir, "web"));
  // PlatformIO shows standard error as warnings.
  const log = quiet ? () => {} : console.log;
  const { marks, generated, reports, ran: _, ...build } = await buildProject(project, { ...settings, log });
  const result = {
    ...build,
    usesLibrary: generated !== undefined,
    embedded: project.assets === "embed",
    modules: generated?.modules ?? [],
    tables: reports.map(formatReport),
  };
  writeIfChanged(stampFile, JSON.stringify({ key, marks: { ...own, ...marks }, result }));
}
