import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { messageOf, UserError } from "../system/errors.ts";
import { readText } from "../system/read-text.ts";
import { type HeaderOptions, isOptionName, OPTIONS, setOption } from "./options.ts";

const NAMES = [".svelteesp32rc.json", ".svelteesp32rc"];

/** A part that starts with a capital is no longer the variable's: `$npm_package_name_STATIC`. */
const PACKAGE_VARIABLE = /\$npm_package_([A-Za-z\d]+(?:_[a-z][A-Za-z\d]*)*)/g;

export interface RcFile {
  options: Partial<HeaderOptions>;
  notes: string[];
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null;
}

function isScalar(value: unknown): value is string | number | boolean {
  return ["string", "number", "boolean"].includes(typeof value);
}

function readObject(path: string, role: string): Record<string, unknown> {
  const text = readText(path, role);
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw new UserError(
      `${role} ${path} is not JSON (${messageOf(error)})`,
      "mend it; JSON has no comments, and no comma after a last item",
    );
  }
  if (isObject(value) && !Array.isArray(value)) return value;
  throw new UserError(`${role} ${path} does not hold an object`, 'write it as { "name": "value" }');
}

function expand(text: string, rcPath: string): string {
  return text.replace(PACKAGE_VARIABLE, (variable, keys: string) => {
    const path = join(dirname(rcPath), "package.json");
    let value: unknown = readObject(path, `the source of ${variable},`);
    for (const key of keys.split("_")) value = isObject(value) ? value[key] : undefined;
    if (isScalar(value)) return String(value);
    throw new UserError(`${rcPath} uses ${variable}, which ${path} does not have`, "add the field, or mend the name");
  });
}

/** The rc file of the current folder, or else that of the user's home. */
export function findRcFile(): string | undefined {
  return [".", homedir()].flatMap((folder) => NAMES.map((name) => join(folder, name))).find(existsSync);
}

export function readRcFile(path: string): RcFile {
  const options: Partial<HeaderOptions> = {};
  const notes = [`options come from ${path}`];
  for (const [key, value] of Object.entries(readObject(path, "the rc file"))) {
    // Older versions wrote basePath and maxSize.
    const name = key.trim().toLowerCase();
    if (!isOptionName(name)) {
      notes.push(`${JSON.stringify(key)} in ${path} is no option, and is ignored`);
      continue;
    }
    for (const item of name === "exclude" && Array.isArray(value) ? value : [value]) {
      const problem = `${JSON.stringify(key)} in ${path} cannot be ${JSON.stringify(item)}`;
      if (String(item).includes("\ufffd")) throw new UserError(problem, "save the file as UTF-8");
      if (item === null || (isScalar(item) && setOption(options, name, expand(String(item), path)))) continue;
      throw new UserError(problem, `write ${OPTIONS[name].kind.expected}`);
    }
  }
  return { options, notes };
}
