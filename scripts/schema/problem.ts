import { UserError } from "../system/errors.ts";

/** A place in a module's schema, for errors. */
export class Site {
  constructor(
    private readonly file: string,
    readonly path: readonly string[] = [],
  ) {}

  at(name: string): Site {
    return new Site(this.file, [...this.path, name]);
  }

  /** `problem` continues a sentence that starts with the field's name. */
  refuse(problem: string, fix: string): never {
    const field = this.path.join(".").replaceAll(".[]", "[]");
    throw new UserError(`${this.file}: ${field || "the module"} ${problem}`, fix);
  }
}
