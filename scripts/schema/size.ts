import { z } from "zod";
import { isJsonObject } from "./model.ts";
import { Site } from "./problem.ts";
import { isSchema, layersOf, optionsOf } from "./read-field.ts";

export const MAX_LEVELS = 6;
const MAX_FIELDS = 10_000;
const MAX_OPTIONS = 100_000;
/** Past the levels of a command's groups and its result together. The exact rule is applied to the model. */
const MAX_PATH_PARTS = 16;

function partsOf(value: unknown): [name: string, part: unknown][] {
  if (value instanceof z.ZodObject) return Object.entries(value.shape);
  if (value instanceof z.ZodArray) return [["[]", value.element]];
  if (!isJsonObject(value) || isSchema(value)) return [];
  if (Symbol.for("espalier.collection") in value)
    return ["config", "state", "commands"].map((area) => [area, value[area]]);
  if (Symbol.for("espalier.log") in value) return [["entry", value.entry]];
  if (!(Symbol.for("espalier.command") in value)) return Object.entries(value);
  const args = isSchema(value.args) ? partsOf(layersOf(value.args).at(-1)) : [];
  return value.result ? [...args, ["result", value.result]] : args;
}

/**
 * Counts what the modules of one firmware declare, before the slow work of reading it. It stops at a limit, since a
 * few lines that share a schema can stand for millions of fields.
 */
export class SchemaSize {
  private fields = 0;
  private options = 0;
  private readonly optionLists = new Set<string>();

  /** `exported` is the default export of `file`. What is malformed in it is left to the reader. */
  add(exported: unknown, file: string): void {
    if (!isJsonObject(exported) || isSchema(exported)) return;
    for (const area of ["config", "state", "commands", "collections", "logs"])
      this.visit(exported[area], new Site(file).at(area));
  }

  private visit(value: unknown, site: Site): void {
    if (site.path.length > MAX_PATH_PARTS)
      site.refuse(
        `is nested more than ${MAX_LEVELS} levels deep`,
        "flatten the schema, and do not let it contain itself",
      );
    const inner = isSchema(value) ? layersOf(value).at(-1) : value;
    if (isSchema(inner)) this.countOptions(optionsOf(inner) ?? [], site);
    for (const [name, part] of partsOf(inner)) {
      if (++this.fields > MAX_FIELDS) {
        const problem = "is past the 10,000 fields, groups and commands that a firmware takes in all its modules";
        site.at(name).refuse(problem, "put fields that repeat into an array, whose item counts once");
      }
      this.visit(part, site.at(name));
    }
  }

  private countOptions(options: readonly unknown[], site: Site): void {
    const list = options.join("\0");
    if (!this.optionLists.has(list)) this.options += options.length;
    this.optionLists.add(list);
    if (this.options > MAX_OPTIONS)
      site.refuse("is past the 100,000 options that a firmware takes in all its modules", "use a number or a string");
  }
}
