import { UserError } from "./errors.ts";

/** Where something stands in a file. */
export interface Place {
  file: string;
  line: number;
}

/** A mistake in a file that a person wrote, with its line and, if it has one, its field. */
export class FileFault extends UserError {
  constructor(
    readonly place: Place,
    readonly field: string,
    readonly reason: string,
    fix: string,
  ) {
    super(`${place.file}:${place.line}: ${field ? `${field}: ` : ""}${reason}`, fix);
  }
}
