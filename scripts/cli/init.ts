import { relative, resolve } from "node:path";
import type { Command } from "commander";

interface Flags {
  web?: string;
  json?: boolean;
}

async function run(folder: string, { web, json }: Flags): Promise<void> {
  const { initProject, installFor } = await import("../init/init.ts");
  const dir = resolve(folder);
  const log = json ? console.error : console.log;
  const { changes, notes } = await initProject(dir, web === undefined ? undefined : resolve(dir, web));
  for (const { path, isNew } of changes) log(`${isNew ? "Created" : "Changed"} ${relative(".", path)}`);
  await installFor(dir, log);
  const paths = (areNew: boolean) => changes.filter(({ isNew }) => isNew === areNew).map(({ path }) => path);
  if (json) console.log(JSON.stringify({ dir, created: paths(true), changed: paths(false), notes }));
  else
    console.log([changes.length > 0 ? "Espalier is set up." : "Espalier was set up already.", ...notes].join("\n\n"));
}

export function addInitCommand(program: Command): void {
  program
    .command("init")
    .description("add Espalier to a PlatformIO project, or make a new one")
    .argument("[dir]", "the project's folder", ".")
    .option("--web <dir>", "the web app, relative to the project (default: it is looked for)")
    .option("--json", "print what was done as JSON")
    .action(run);
}
