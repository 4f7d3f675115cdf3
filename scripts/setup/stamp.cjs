// Tells whether dist/ is older than the tool's source. The launcher asks at every start.
const { existsSync, readdirSync, statSync } = require("node:fs");
const { join } = require("node:path");

const root = join(__dirname, "../..");
const stamp = join(root, "dist/.stamp");

/** @param {string} folder @param {number} time @returns {boolean} */
function hasNewerFile(folder, time) {
  return readdirSync(folder, { withFileTypes: true }).some((entry) => {
    const path = join(folder, entry.name);
    return entry.isDirectory() ? hasNewerFile(path, time) : /\.[jt]s$/.test(path) && statSync(path).mtimeMs > time;
  });
}

/** Whether this copy came out of a tarball, which has dist/ and lacks what compiles it. @returns {boolean} */
const isPacked = () => existsSync(stamp) && !existsSync(join(root, "tsconfig.json"));

/** An installed package is never stale. @returns {boolean} */
function isStale() {
  if (isPacked()) return false;
  const built = statSync(stamp, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  return ["scripts", "web/client"].some((folder) => hasNewerFile(join(root, folder), built));
}

module.exports = { root, stamp, isPacked, isStale };
