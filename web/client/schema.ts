/** A field's JSON Schema, with its metadata as further keywords. */
export interface FieldSchema {
  /** A pair such as `["number", "null"]` when the field is nullable. */
  type: string | string[];
  title?: string;
  description?: string;
  default?: unknown;
  /** May be left out, and has no default. */
  optional?: boolean;
  properties?: Record<string, FieldSchema>;
  required?: string[];
  items?: FieldSchema;
  minItems?: number;
  maxItems?: number;
  /** Of `flags()` and `weekdays()`. */
  uniqueItems?: boolean;
  enum?: (string | number | null)[];
  labels?: Record<string, string>;
  minimum?: number;
  maximum?: number;
  multipleOf?: number;
  step?: number;
  unit?: string;
  format?: string;
  pattern?: string;
  maxLength?: number;
  secret?: boolean;
  hidden?: boolean;
  /** By the name of a member of the same object: its value, or one of its values, while this field is shown. */
  showIf?: Record<string, unknown>;
  history?: number;
  persist?: number | boolean;
  needsRestart?: boolean;
  access?: "viewer" | "admin";
  /** An array in `config` that stands for the collection of its name. */
  collection?: boolean;
  /** The collection whose ids this number holds. */
  ref?: string;
}

export interface CommandSchema {
  title: string;
  description?: string;
  hidden?: boolean;
  confirm?: boolean;
  access?: "public" | "viewer" | "admin";
  args?: FieldSchema;
  result?: FieldSchema;
}

/** One module in the answer of `/api/schema`. */
export interface ModuleSchema {
  title: string;
  description?: string;
  config?: FieldSchema;
  state?: FieldSchema;
  /** By path, such as "boost" or "hc1/boost". */
  commands: Record<string, CommandSchema>;
  collections?: Record<string, CollectionSchema>;
  logs?: Record<string, LogSchema>;
}

export interface LogSchema {
  title: string;
  description?: string;
  hidden?: boolean;
  access?: "viewer" | "admin";
  keep: number;
  /** Without `seq` and `time`. */
  entry: FieldSchema;
}

/** `config`, `state` and `commands` are those of each item. */
export interface CollectionSchema
  extends Pick<ModuleSchema, "title" | "description" | "config" | "state" | "commands"> {
  max: number;
  /** The setting that names an item. */
  label?: string;
}
