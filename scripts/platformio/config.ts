import { existsSync, readdirSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { basename, join, parse, resolve } from "node:path";
import { UserError } from "../system/errors.ts";
import { readText } from "../system/read-text.ts";
import { type IniOption, type IniSection, parseIni, splitList } from "./ini.ts";

/** Each folder of `[platformio]` that has a default: the folder that it lies in, and its name there. */
const folders = {
  core_dir: ["~", ".platformio"],
  platforms_dir: ["core_dir", "platforms"],
  packages_dir: ["core_dir", "packages"],
  globallib_dir: ["core_dir", "lib"],
  cache_dir: ["core_dir", ".cache"],
  workspace_dir: [".", ".pio"],
  build_dir: ["workspace_dir", "build"],
  libdeps_dir: ["workspace_dir", "libdeps"],
  src_dir: [".", "src"],
  include_dir: [".", "include"],
  lib_dir: [".", "lib"],
  data_dir: [".", "data"],
  test_dir: [".", "test"],
  boards_dir: [".", "boards"],
  shared_dir: [".", "shared"],
} as const;

export type Folder = keyof typeof folders;

/** Lists that a PLATFORMIO_* variable adds to. */
const extendedByVariable = ["default_envs", "build_flags", "build_unflags"];
const lists = [...extendedByVariable, "lib_deps", "extra_scripts"];

const isFolder = (name: string): name is Folder => Object.hasOwn(folders, name);
const expandHome = (path: string): string => path.replace(/^~(?=$|[\\/])/, homedir);

function matching(folder: string, [part, ...rest]: string[]): string[] {
  if (!existsSync(folder)) return [];
  if (part === undefined) return [folder];
  if (!/[*?[]/.test(part)) return matching(join(folder, part), rest);
  if (!statSync(folder).isDirectory()) return [];
  const names = readdirSync(folder).filter((name) => part.startsWith(".") || !name.startsWith("."));
  if (part === "**") {
    return [
      ...matching(folder, rest),
      ...names.sort().flatMap((name) => matching(join(folder, name), [part, ...rest])),
    ];
  }
  const source = part.replace(/[.+^${}()|]/g, "\\$&").replace(/\[!/g, "[^");
  const pattern = new RegExp(`^${source.replace(/\?/g, ".").replace(/\*/g, ".*")}$`);
  return names.sort().flatMap((name) => (pattern.test(name) ? matching(join(folder, name), rest) : []));
}

/** A project's platformio.ini, with `extra_configs`, `[env]`, `extends` and `${...}` resolved as PlatformIO does. */
export class Config {
  /** platformio.ini, and the files that `extra_configs` brought. */
  readonly files = new Set<string>();
  /** The first heading of each name, with the options from all files. */
  readonly sections = new Map<string, IniSection>();
  private readonly resolving = new Set<string>();
  /** What has been worked out since the last file was read. */
  private readonly lineages = new Map<string, Map<string, IniOption>[]>();
  private readonly expanded = new Map<string, string>();

  constructor(
    readonly dir: string,
    private readonly textOf: (path: string) => string = (path) => readText(path, "the project file"),
  ) {
    this.readFiles();
  }

  environments(): string[] {
    return [...this.sections.keys()].filter((name) => name.startsWith("env:")).map((name) => name.slice(4));
  }

  optionNames(section: string): string[] {
    return [...new Set(this.lineage(section).flatMap((options) => [...options.keys()]))];
  }

  folder(name: Folder): string {
    const value = process.env[`PLATFORMIO_${name.toUpperCase()}`] || this.written("platformio", name);
    if (value) return resolve(this.dir, expandHome(this.expand("platformio", name, value)));
    const [parent, child] = folders[name];
    return resolve(this.dir, isFolder(parent) ? this.folder(parent) : expandHome(parent), child);
  }

  get(section: string, option: string): string | undefined {
    if (section === "platformio" && isFolder(option)) return this.folder(option);
    let value = this.written(section, option);
    const builtIn = /^(platformio$|env$|env:)/.test(section);
    const added = builtIn && extendedByVariable.includes(option) && process.env[`PLATFORMIO_${option.toUpperCase()}`];
    if (added) value = value ? `${value}\n${added}` : added;
    if (builtIn && lists.includes(option)) return splitList(this.expand(section, option, value ?? "")).join("\n");
    return value === undefined ? undefined : this.expand(section, option, value);
  }

  /** The items of an option. Those that PlatformIO knows as lists are split already, and may hold a comma. */
  list(section: string, option: string): string[] {
    const value = this.get(section, option);
    return splitList(value && lists.includes(option) ? `${value}\n` : value);
  }

  /** The line that gives a section an option: its own, or one that it inherits. */
  definition(section: string, option: string): IniOption | undefined {
    const name = option.toLowerCase();
    const names = name === "extra_scripts" && /^env(:|$)/.test(section) ? [name, "extra_script"] : [name];
    for (const options of this.lineage(section)) {
      const [first] = names.flatMap((key) => options.get(key) ?? []).sort((a, b) => a.firstLine - b.firstLine);
      if (first) return first;
    }
    return undefined;
  }

  /** Any file may change `extra_configs`. The files of the new list then come before the rest of the old one. */
  private readFiles(): void {
    const pending = [join(this.dir, "platformio.ini")];
    let listed: string | undefined;
    for (let path = pending.pop(); path !== undefined; path = pending.pop()) {
      if (this.files.has(path)) continue;
      this.merge(path);
      const written = this.written("platformio", "extra_configs") ?? "";
      const patterns = this.expand("platformio", "extra_configs", written);
      if (patterns === listed) continue;
      listed = patterns;
      const files = splitList(patterns)
        .map(expandHome)
        .flatMap((pattern) => {
          const { root } = parse(pattern);
          return matching(root || this.dir, pattern.slice(root.length).split(/[\\/]/));
        });
      pending.push(...files.reverse());
    }
  }

  private merge(path: string): void {
    this.files.add(path);
    for (const section of parseIni(this.textOf(path), path)) {
      const earlier = this.sections.get(section.name);
      if (earlier) for (const [name, option] of section.options) earlier.options.set(name, option);
      else this.sections.set(section.name, section);
    }
    this.lineages.clear();
    this.expanded.clear();
  }

  /** The section and those it inherits from, nearest first. Of several in `extends`, the last is the nearest. */
  private lineage(section: string): Map<string, IniOption>[] {
    const known = this.lineages.get(section);
    if (known) return known;
    const pending = section.startsWith("env:") ? ["env", section] : [section];
    const found = new Set<Map<string, IniOption>>();
    for (let name = pending.pop(); name !== undefined; name = pending.pop()) {
      const options = this.sections.get(name)?.options;
      if (!options || found.has(options)) continue;
      found.add(options);
      pending.push(...splitList(options.get("extends")?.value));
    }
    this.lineages.set(section, [...found]);
    return [...found];
  }

  private written(section: string, option: string): string | undefined {
    return this.definition(section, option)?.value.replaceAll("%%", "%");
  }

  private expand(section: string, option: string, value: string): string {
    const place = `${option} in [${section}]`;
    const known = this.expanded.get(place);
    if (known !== undefined) return known;
    if (this.resolving.has(place)) {
      throw new UserError(`platformio.ini: ${place} refers to itself`, "break the circle of references");
    }
    this.resolving.add(place);
    try {
      const result = value.replace(
        /\$\{(?:([^.}()]+)\.)?([^}]+)\}/g,
        (reference, owner: string | undefined, name: string) => {
          if (owner === undefined) return this.builtInVariable(name) ?? reference;
          if (owner === "sysenv") return process.env[name] ?? "";
          if (owner === "this" && name === "__env__") return section.replace(/^env:/, "");
          const found = this.get(owner === "this" ? section : owner, name);
          if (found !== undefined) return found;
          throw new UserError(
            `platformio.ini: ${place} uses ${reference}, which is not set`,
            "set it, or mend its name",
          );
        },
      );
      this.expanded.set(place, result);
      return result;
    } finally {
      this.resolving.delete(place);
    }
  }

  private builtInVariable(name: string): string | undefined {
    if (name === "PROJECT_DIR") return this.dir;
    if (name === "UNIX_TIME") return String(Math.floor(Date.now() / 1000));
    if (name !== "PROJECT_HASH") return undefined;
    // Loading this module would slow every build.
    const { createHash } = process.getBuiltinModule("node:crypto");
    return `${basename(this.dir)}-${createHash("sha1").update(this.dir).digest("hex").slice(0, 10)}`;
  }
}
