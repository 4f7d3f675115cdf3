// npm runs this when it installs a checkout, packs it or installs it from git, and before npm 12 when it links to one.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { compile } from "./compile.js";
import { reportNode } from "./node-version.cjs";
import { isPacked, root } from "./stamp.cjs";

if (!isPacked()) {
  reportNode();
  // npm links to a fresh clone without installing its packages. Installing them runs this script again.
  await compile({ install: !existsSync(join(root, "node_modules/typescript")) });
}
