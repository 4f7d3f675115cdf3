// Whether this Node runs Vite. The range is `engines` of package.json; extra_script.py has the one copy of it.
const { engines } = require("../../package.json");

const fix = "install the LTS version from https://nodejs.org, then restart your editor or terminal";

/** @param {string} text @returns {number[]} */
const numbersIn = (text) => (text.match(/\d+/g) || []).map(Number);

/** Each is `^20.19.0`, which ends with its major version, or `>=22.12.0`. */
const ranges = engines.node.split("||").map((range) => {
  const [major = 0, minor = 0] = numbersIn(range);
  return { major, minor, isOpen: range.includes(">=") };
});

/** @param {string} [version] @returns {{problem: string, fix: string} | undefined} */
function faultOfNode(version = process.versions.node) {
  const [major = 0, minor = 0] = numbersIn(version);
  const fits = ranges.some((range) =>
    major === range.major ? minor >= range.minor : range.isOpen && major > range.major,
  );
  if (fits) return undefined;
  const needed = ranges.map(
    (range) => `${range.major}.${range.minor} ${range.isOpen ? "or later" : `or a later ${range.major}`}`,
  );
  return { problem: `Espalier needs Node ${needed.join(", or ")}, but ${process.execPath} is v${version}`, fix };
}

/** Prints what is wrong with this Node, if anything is. An error ends the process. @param {"error" | "warning"} [level] */
function reportNode(level = "error") {
  const fault = faultOfNode();
  if (!fault) return;
  console.error(`${level}: ${fault.problem}\n  fix: ${fault.fix}`);
  if (level === "error") process.exit(1);
}

module.exports = { faultOfNode, reportNode };
