import { explainFileError, explainOutput } from "./file-errors.js";

/** A failure that the user can mend. The command line prints it without a stack trace and exits with 1. */
export class UserError extends Error {
  constructor(
    readonly problem: string,
    readonly fix: string,
    readonly details: readonly string[] = [],
  ) {
    super([problem, ...details, `fix: ${fix}`].join("\n  "));
  }
}

/** A wrong call of the command line: exit status 2. */
export class UsageError extends UserError {}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}

/** The failure of another program: a file that it could not use, or else `problem` with its output. */
export function failureOfTool(problem: string, fix: string, output: readonly string[]): UserError {
  const known = explainOutput(output.join("\n"));
  return known ? new UserError(`${problem}: ${known.problem}`, known.fix) : new UserError(problem, fix, output);
}

/** An error of the system in the user's terms, and any other as it is. `output` names what was being written. */
export function explained(error: unknown, output?: string): unknown {
  // Libraries give their own errors a code too.
  if (!(error instanceof Error && "syscall" in error)) return error;
  const { problem = messageOf(error), fix = "check that the path exists, and that you may use it" } =
    explainFileError(error) ?? {};
  return new UserError(output ? `the output ${output} cannot be written: ${problem}` : problem, fix);
}
