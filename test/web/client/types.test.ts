import { cpSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { packageRoot } from "../../../scripts/system/package-root.ts";
import { yardFiles } from "../../scripts/device/yard.ts";
import { makeFolder, writeFiles } from "../../support/folders.ts";
import { gardenProject, generateFor } from "../garden.ts";

test("the generated types accept what the schemas allow, and refuse the rest", async () => {
  const project = makeFolder(yardFiles);
  cpSync(join(gardenProject, "src"), join(project, "src"), { recursive: true });
  cpSync(join(packageRoot, "test/web/logbook/src"), join(project, "src"), { recursive: true });
  const { outDir, typesFile } = await generateFor(project, ["system", "garden", "log", "yard", "diary"]);
  const config = {
    extends: join(packageRoot, "tsconfig.json"),
    compilerOptions: { types: [], paths: { "espalier/client": [join(packageRoot, "web/client/index.ts")] } },
    include: [],
    files: [
      typesFile,
      join(packageRoot, "test/web/client/typed-use.ts"),
      join(gardenProject, "src/modules/log/page.tsx"),
    ],
  };
  writeFiles(outDir, { "tsconfig.json": JSON.stringify(config) });
  const { stdout, exitCode } = await execa("tsc", ["-p", outDir], { preferLocal: true, reject: false });
  expect([stdout, exitCode]).toEqual(["", 0]);
});
