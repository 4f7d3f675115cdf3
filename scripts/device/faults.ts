import { UserError } from "../system/errors.ts";

/** Where something stands in a fleet file. */
export interface Place {
  file: string;
  line: number;
}

/** A mistake in the fleet file, as against a device's failure. While there is one, no device is written to. */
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
