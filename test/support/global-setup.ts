import { existsSync, readFileSync, realpathSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { rootCertificates } from "node:tls";
import { ensureBundle } from "../../scripts/setup/bundle.js";
import { packageRoot } from "../../scripts/system/package-root.ts";
import { writeIfChanged } from "../../scripts/system/write-file.ts";

/** Many tests compile the same library in a folder of their own. Where there is ccache, that happens once. */
function shareCompiledObjects() {
  const wrappers = "/usr/lib/ccache";
  if (!existsSync(wrappers)) return;
  Object.assign(process.env, {
    PATH: `${wrappers}${delimiter}${process.env.PATH}`,
    CCACHE_DIR: join(packageRoot, ".pio/espalier/ccache"),
    CCACHE_BASEDIR: realpathSync(tmpdir()),
    CCACHE_NOHASHDIR: "1",
    CCACHE_MAXSIZE: "500M",
    CCACHE_SLOPPINESS: "include_file_mtime,include_file_ctime",
  });
}

/** Node reads extra certificates at every start, which triples its time. Of all that the tests run, only npm needs them. */
function leaveCertificatesToNpm() {
  const extra = process.env.NODE_EXTRA_CA_CERTS;
  if (!extra || !existsSync(extra)) return;
  const file = join(packageRoot, ".pio/espalier/certificates.pem");
  writeIfChanged(file, [...rootCertificates, readFileSync(extra, "utf8")].join("\n"));
  process.env.npm_config_cafile ??= file;
  delete process.env.NODE_EXTRA_CA_CERTS;
}

export default async function setup() {
  leaveCertificatesToNpm();
  shareCompiledObjects();
  await ensureBundle();
}
