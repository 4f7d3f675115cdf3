import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { Config } from "../platformio/config.ts";
import { espEnvironments } from "../platformio/environments.ts";
import { type IniOption, parseIni } from "../platformio/ini.ts";
import { UserError } from "../system/errors.ts";
import { TextFile } from "./text-file.ts";

type Files = ReadonlyMap<string, TextFile>;
/** A file as it would be. */
type Edit = readonly [path: string, file: TextFile];

const endOfValue = /[ \t]+[;#]|[ \t]*(\r|\n|$)/;
const indentOf = (file: TextFile, line: number): string => /^\s*/.exec(file.text.split("\n")[line] ?? "")?.[0] ?? "";

/**
 * Additions to platformio.ini and its `extra_configs`, in memory. Whether a line or a comma extends a list, and whom
 * a shared section reaches, depends on `extends` and `${...}`. So each way is tried, and its result is read back.
 */
export class IniDraft {
  private files: Files = new Map();
  private config: Config;
  private readonly foreign: string[];

  constructor(private readonly dir: string) {
    this.config = this.configOf(this.files);
    const ours = espEnvironments(this.config);
    const hasBoard = (env: string): boolean => this.config.definition(`env:${env}`, "board") !== undefined;
    this.foreign = this.config.environments().filter((env) => hasBoard(env) && !ours.includes(env));
  }

  get changedFiles(): Files {
    return this.files;
  }

  /** Adds an item to an option of these environments. They keep their other items, and other boards get nothing. */
  add(option: string, item: string, environments: readonly string[]): void {
    const refers = (env: string): number => Number(this.definition(env, option)?.value.includes("${") ?? false);
    // One that refers to another's list may get the item through it.
    for (const env of [...environments].sort((a, b) => refers(a) - refers(b))) {
      if (this.has(this.config, env, option, item)) continue;
      const spared = this.config.environments().filter((other) => this.isSpared(other, environments));
      const drafts = this.waysToAdd(env, option, item).map((edit) => new Map([...this.files, edit]));
      const draft = drafts.find((files) => this.addsOnly(files, option, item, env, spared));
      if (!draft) {
        const fix = `add ${item} to it yourself, and run "espalier init" again`;
        throw new UserError(`platformio.ini: ${option} of [env:${env}] cannot be extended without side effects`, fix);
      }
      this.files = draft;
      this.config = this.configOf(draft);
    }
  }

  /** The script leaves an environment without a board alone, so that one may share a section. */
  private isSpared(env: string, wanted: readonly string[]): boolean {
    return this.foreign.includes(env) || (!wanted.includes(env) && espEnvironments(this.config).includes(env));
  }

  private addsOnly(files: Files, option: string, item: string, env: string, spared: readonly string[]): boolean {
    try {
      const next = this.configOf(files);
      const keeps = (other: string): boolean => {
        const [before, after] = [this.config, next].map((config) =>
          config.list(`env:${other}`, option).filter((entry) => spared.includes(other) || entry !== item),
        );
        return isDeepStrictEqual(before, after);
      };
      const environments = this.config.environments();
      const same = isDeepStrictEqual(next.environments(), environments);
      return same && this.has(next, env, option, item) && environments.every(keeps);
    } catch (error) {
      if (error instanceof UserError) return false;
      throw error;
    }
  }

  private has(config: Config, env: string, option: string, item: string): boolean {
    return item === "" ? config.get(`env:${env}`, option) === "" : config.list(`env:${env}`, option).includes(item);
  }

  private waysToAdd(env: string, option: string, item: string): Edit[] {
    const own = `env:${env}`;
    const written = this.definition(env, option);
    if (!written) {
      const line = `${option} = ${item}`.trim();
      const isAlone = this.config.environments().length === 1;
      return [...(isAlone ? [] : [this.inSharedSection(line)]), this.inSection(own, [line])];
    }
    if (written.section === own) return this.extensionsOf(written, item);
    const inherited = `\${${written.section}.${option}}`;
    return [
      ...this.extensionsOf(written, item),
      this.inSection(own, [`${option} =`, `  ${inherited}`, `  ${item}`]),
      this.inSection(own, [`${option} = ${inherited}, ${item}`]),
    ];
  }

  private extensionsOf({ file: path, firstLine, lastLine }: IniOption, item: string): Edit[] {
    const file = this.fileAt(path);
    const indent = indentOf(file, lastLine) + (lastLine === firstLine ? "  " : "");
    return [
      [path, file.withLines([indent + item], lastLine + 1)],
      [path, file.withText(`, ${item}`, lastLine, endOfValue)],
    ];
  }

  private inSection(name: string, lines: readonly string[]): Edit {
    const path = this.config.sections.get(name)?.file ?? "";
    const file = this.fileAt(path);
    const section = parseIni(file.text, path).find((candidate) => candidate.name === name);
    const last = [...(section?.options.values() ?? [])].at(-1);
    const indent = indentOf(file, last?.firstLine ?? section?.line ?? 0);
    const indented = lines.map((line) => indent + line);
    return [path, file.withLines(indented, (last?.lastLine ?? section?.line ?? 0) + 1)];
  }

  private inSharedSection(line: string): Edit {
    if (this.config.sections.has("env")) return this.inSection("env", [line]);
    const path = join(this.dir, "platformio.ini");
    const file = this.fileAt(path);
    const first = parseIni(file.text, path).find(({ name }) => name.startsWith("env:"));
    if (!first) return [path, file.withLines(["", "[env]", line])];
    // A comment right above a heading belongs to it, unless it opens the file.
    const above = file.text.split("\n").slice(0, first.line);
    const start = above.findLastIndex((text) => !/^\s*[;#]/.test(text)) + 1 || first.line;
    const indent = indentOf(file, first.line);
    return [path, file.withLines([`${indent}[env]`, indent + line, ""], start)];
  }

  private definition(env: string, option: string): IniOption | undefined {
    return this.config.definition(`env:${env}`, option);
  }

  private fileAt(path: string, files: Files = this.files): TextFile {
    return files.get(path) ?? TextFile.read(path);
  }

  private configOf(files: Files): Config {
    return new Config(this.dir, (path) => this.fileAt(path, files).text);
  }
}
