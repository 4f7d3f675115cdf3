import { join, relative } from "node:path";
import { type Command, Option } from "commander";

interface Flags {
  environment?: string;
  json?: boolean;
  fromPlatformio?: boolean;
}

async function run({ environment, json, fromPlatformio }: Flags): Promise<void> {
  if (fromPlatformio) return (await import("../platformio/request.ts")).answerRequest();
  const [{ readProject }, { buildProject }] = await Promise.all([
    import("../platformio/project.ts"),
    import("../build/build.ts"),
  ]);
  const project = readProject(".", environment);
  const outDir = join(project.buildDir, "espalier");
  const { generated, includeDirs, sources, image, stagedDir, reports, ran } = await buildProject(project, { outDir });
  const modules = generated?.modules.map(({ name }) => name) ?? [];
  const changed = ran.some((step) => step !== "scan");
  const summary = { environment: project.env, changed, modules, includeDirs, sources, image, stagedDir, reports };
  const place = relative(".", outDir);
  if (json) console.log(JSON.stringify(summary));
  else console.log(changed ? `Built ${project.env} in ${place}` : `${project.env} is up to date in ${place}`);
}

export function addBuildCommand(program: Command): void {
  program
    .command("build")
    .description("run the schemas, Vite and the packer, as platformio.ini says")
    .option("-e, --environment <name>", "the environment (default: the first of default_envs)")
    .option("--json", "print what was built as JSON")
    .addOption(new Option("--from-platformio").hideHelp())
    .action(run);
}
