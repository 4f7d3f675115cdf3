// npm 12 fetches a package from git or from a URL only where a setting allows that.
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Change } from "./plan.ts";
import { TextFile } from "./text-file.ts";

const GIT = /^(git[+:@]|(github|gitlab|bitbucket|gist|sourcehut):|[\w-][\w.-]*\/[\w.-]+(#|$))/i;
/** npm takes a web address for git only on the hosts that it knows. */
const HOSTED = /^https?:\/\/([^/@]*@)?(www\.)?(github\.com|gitlab\.com|bitbucket\.org|git\.sr\.ht)\//i;
const ARCHIVE = /\/(archive|tarball|releases|raw|get)\/|\.(tgz|tar|tar\.gz)$/i;

function settingFor(source: string): "allow-git" | "allow-remote" | undefined {
  if (GIT.test(source) || (HOSTED.test(source) && !ARCHIVE.test(source))) return "allow-git";
  return /^https?:/i.test(source) ? "allow-remote" : undefined;
}

/** Lets a later checkout of the project in `dir` install from `source`. What .npmrc says already stays. */
export function addToNpmrc(dir: string, source: string): Change[] {
  const setting = settingFor(source);
  if (!setting) return [];
  const path = join(dir, ".npmrc");
  const isNew = !existsSync(path);
  const file = isNew ? TextFile.of(Buffer.alloc(0)) : TextFile.read(path);
  if (new RegExp(`^\\s*${setting}\\s*=`, "m").test(file.text)) return [];
  // The narrower "root" makes npm 11.11 and 11.12 refuse the project's own dependencies too.
  const lines = ["# npm 12 needs this to fetch espalier", `${setting}=all`];
  return [{ path, content: file.withLines(lines).bytes, isNew }];
}
