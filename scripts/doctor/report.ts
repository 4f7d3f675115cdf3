import { someOf } from "../init/wording.ts";
import type { Finding } from "./finding.ts";

const INDENT = " ".repeat(21);

/** A line for each finding. It names its environments where others came out differently. */
export function formatFindings(findings: readonly Finding[]): string {
  const count = new Set(findings.flatMap(({ environments = [] }) => environments)).size;
  const lines = findings.map(({ status, check, message, fix, environments = [] }) => {
    const names = someOf(environments, status === "ok" ? 3 : 8);
    const scope = names && environments.length < count ? `${names}: ` : "";
    const text = `${scope}${message}${fix ? `\nfix: ${fix}` : ""}`;
    return `${status.padEnd(9)}${check.padEnd(12)}${text.replaceAll("\n", `\n${INDENT}`)}`;
  });
  return lines.join("\n");
}
