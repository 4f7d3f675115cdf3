import { join } from "node:path";
import { generate } from "../../scripts/codegen/generate.ts";
import { packageRoot } from "../../scripts/system/package-root.ts";
import { createClient } from "../../web/client/index.ts";
import { makeFolder } from "../support/folders.ts";
import { startSimulator } from "../support/simulator.ts";

export const gardenProject = join(packageRoot, "test/web/project");

export async function generateFor(project: string, modules: string[]) {
  const outDir = makeFolder();
  const options = { name: "test", version: "1", embedded: false, outDir, typesFile: join(outDir, "modules.d.ts") };
  return { ...options, ...(await generate({ ...options, sourceDir: join(project, "src"), modules })) };
}

/** Runs the project beside this file. It is built in place, so that all test files share one build. */
export async function startGarden() {
  const dataDir = makeFolder();
  let running = await startSimulator(gardenProject, ["--data-dir", dataDir]);
  const { url } = running;
  return {
    url,
    dataDir,
    client: createClient({ url }),
    powerOff: () => running.stop(),
    async powerOn() {
      running = await startSimulator(gardenProject, ["--data-dir", dataDir, "--port", new URL(url).port]);
    },
  };
}

export type Garden = Awaited<ReturnType<typeof startGarden>>;
