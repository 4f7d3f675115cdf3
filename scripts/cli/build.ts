import { type Command, Option } from "commander";
import type { BuildFlags } from "./build-summary.ts";

interface Flags extends BuildFlags {
  fromPlatformio?: boolean;
  configureCmake?: string;
  fromCmake?: string;
}

async function run({ fromPlatformio, configureCmake, fromCmake, ...flags }: Flags): Promise<void> {
  if (fromPlatformio) return (await import("../platformio/request.ts")).answerRequest();
  const cmakeDir = configureCmake ?? fromCmake;
  if (cmakeDir) return (await import("../idf/cmake.ts")).answerCmake(cmakeDir, fromCmake ? "build" : "configure");
  const { buildHere } = await import("./build-summary.ts");
  console.log(await buildHere(flags));
}

export function addBuildCommand(program: Command): void {
  program
    .command("build")
    .description("run the schemas, Vite and the packer, as platformio.ini or sdkconfig says")
    .option("-e, --environment <name>", "the environment (default: the first of default_envs)")
    .option("--json", "print what was built as JSON")
    .addOption(new Option("--from-platformio").hideHelp())
    .addOption(new Option("--configure-cmake <dir>").hideHelp())
    .addOption(new Option("--from-cmake <dir>").hideHelp())
    .action(run);
}
