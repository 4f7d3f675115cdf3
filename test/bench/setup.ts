import { cpus, loadavg } from "node:os";
import { ensureBundle } from "../../scripts/setup/bundle.js";

export default async function setup() {
  await ensureBundle();
  // Reading these certificates triples Node's start, which would flatter every ratio against it.
  delete process.env.NODE_EXTRA_CA_CERTS;
  // A user's Python compiles the plugin once, not at every run.
  delete process.env.PYTHONDONTWRITEBYTECODE;
  console.log(`${cpus().length} × ${cpus()[0]?.model}, load ${loadavg()[0]?.toFixed(1)}, Node ${process.version}`);
}
