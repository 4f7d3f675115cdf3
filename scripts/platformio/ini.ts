import { UserError } from "../system/errors.ts";
import { readText } from "../system/read-text.ts";

/** Raw values by section and by lower-case option name. */
export type Sections = Map<string, Map<string, string>>;

/** Adds a file to `sections`, by the rules of Python's configparser as PlatformIO sets it up. */
export function readIni(path: string, sections: Sections): void {
  const seen = new Set<string>();
  let section: { name: string; options: Map<string, string> } | undefined;
  let open: { option: string; indent: number } | undefined;

  for (const [index, line] of readText(path, "the project file").split("\n").entries()) {
    const refuse = (problem: string, fix: string) => new UserError(`${path}, line ${index + 1}: ${problem}`, fix);
    const once = (key: string, what: string) => {
      if (seen.has(key)) throw refuse(`${what} appears twice`, "merge the two");
      seen.add(key);
    };
    const text = line.replace(/(^|\s)[;#].*/s, "").trim();
    if (text === "") continue;
    const indent = line.search(/\S/);
    if (section && open && indent > open.indent) {
      section.options.set(open.option, `${section.options.get(open.option)}\n${text}`);
      continue;
    }

    const name = /^\[(.+)\]/.exec(text)?.[1];
    if (name !== undefined) {
      once(name, `the section [${name}]`);
      section = { name, options: sections.get(name) ?? new Map() };
      sections.set(name, section.options);
      open = undefined;
      continue;
    }

    const [, key, value = ""] = /^([^=:]+?)\s*[=:]\s*(.*)$/s.exec(text) ?? [];
    if (!section) throw refuse(`"${text}" comes before any section`, "put it under a heading such as [env:esp32dev]");
    if (!key) throw refuse(`"${text}" is not an option`, 'write "name = value", or indent it to continue a value');
    open = { option: key.toLowerCase(), indent };
    once(`${section.name}\n${open.option}`, `the option ${open.option} of [${section.name}]`);
    section.options.set(open.option, value);
  }
}

/** Splits a list as PlatformIO does: one item a line, or items on one line with ", " between them. */
export function splitList(value: string | undefined = ""): string[] {
  return value
    .split(value.includes("\n") ? "\n" : ", ")
    .map((item) => item.trim())
    .filter((item) => item !== "");
}
