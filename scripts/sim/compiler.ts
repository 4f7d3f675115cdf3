import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { execa } from "execa";
import { UserError } from "../system/errors.ts";

const installHints: Partial<Record<NodeJS.Platform, string>> = {
  darwin: 'run "xcode-select --install"',
  win32: "install MSYS2's mingw-w64-ucrt-x86_64-gcc and put its bin folder on the PATH",
};

/** The C++ compiler of this computer: GCC or Clang. */
export class Compiler {
  private constructor(
    private readonly program: string,
    readonly version: string,
  ) {}

  static async find(): Promise<Compiler> {
    for (const program of process.env.CXX ? [process.env.CXX] : ["c++", "g++", "clang++"]) {
      const { failed, stdout } = await execa(program, ["--version"], { reject: false });
      if (!failed) return new Compiler(program, stdout);
    }
    const problem = process.env.CXX
      ? `CXX is "${process.env.CXX}", which does not run`
      : "the simulator needs a C++ compiler, and found none";
    throw new UserError(problem, `${installHints[process.platform] ?? "install g++ or clang"}, or set CXX to one`);
  }

  /** Returns the warnings. */
  async run(args: readonly string[], task: string): Promise<string> {
    const { failed, all } = await execa(this.program, args, { all: true, reject: false });
    if (!failed) return all;
    const lacksSomething = /No such file|file not found|not declared|undeclared|undefined (reference|symbol)/i.test(
      all,
    );
    const advice = lacksSomething
      ? "; code that needs a board belongs in a *.board.cpp, with a *.sim.cpp to stand in for it"
      : "";
    throw new UserError(
      `the simulator could not ${task}`,
      `mend what the compiler reports${advice}`,
      all.split(/\r?\n/).slice(0, 60),
    );
  }
}

/** The files that the compiler has listed with -MMD. */
export function readDependencies(file: string): string[] {
  const rule = readFileSync(file, "utf8")
    .replace(/\\\r?\n/g, " ")
    .replace(/^.*?: /s, "");
  return (rule.match(/(?:\\ |\S)+/g) ?? []).map((path) => resolve(path.replace(/\\([ #])|\$(\$)/g, "$1$2")));
}
