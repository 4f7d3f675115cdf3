import type { ComponentChildren } from "preact";
import type { FieldSchema } from "../../client/index.ts";
import type { Errors } from "./submission.ts";

export interface ValueProps {
  field: FieldSchema;
  path: string;
  value: unknown;
  onChange: (value: unknown) => void;
  /** What the form has to say about single fields. */
  notes: { errors: Errors; conflictAt?: (path: string) => ComponentChildren; takenPins?: unknown[] };
}

export interface FieldProps extends ValueProps {
  title: string;
  /** What encloses it has already said that it needs a restart. */
  marked?: boolean;
}

export interface ControlProps {
  field: FieldSchema;
  title: string;
  value: unknown;
  onChange: (value: unknown) => void;
  /** In a form of settings: the pins that are not free. */
  takenPins?: unknown[];
  /** For the element that the label belongs to. */
  attributes: { id: string; name: string; "aria-invalid": boolean; "aria-describedby": string };
}
