import { UserError } from "../system/errors.ts";

/** A `warning` does not stand in the way of a firmware. Both it and an `error` have a fix. */
export interface Verdict {
  status: "ok" | "warning" | "error";
  message: string;
  fix?: string;
}

export interface Finding extends Verdict {
  check: string;
  /** Left out where the check is not about one environment. */
  environments?: string[];
}

export const ok = (message: string): Verdict => ({ status: "ok", message });
export const warning = (message: string, fix: string): Verdict => ({ status: "warning", message, fix });

/** A check fails by throwing a `UserError`, so that it can call what the build calls. */
export async function examine(check: string, run: () => Verdict | Promise<Verdict>): Promise<Finding> {
  try {
    return { check, ...(await run()) };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return { check, status: "error", message: [error.problem, ...error.details].join("\n"), fix: error.fix };
  }
}
