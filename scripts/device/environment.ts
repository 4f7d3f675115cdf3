import { FileFault } from "../system/file-fault.ts";
import type { Text, Tree } from "../system/yaml.ts";

/** The name in `{env: NAME}`, if that is what the tree is. */
export function variableIn(tree: Tree): Text | undefined {
  const name = tree.kind === "mapping" && tree.members.size === 1 ? tree.members.get("env")?.value : undefined;
  return name?.kind === "text" ? name : undefined;
}

export function readVariable(variable: Text, field: string): string {
  const name = variable.text.trim();
  // Anything else may be the secret itself, and so is not repeated.
  if (!/^[A-Za-z_]\w*$/.test(name))
    throw new FileFault(variable, field, "env must be the name of a variable", "write {env: NAME}, without $");
  // A line end comes along from a file. A CI service gives an empty value for a secret that it does not have.
  const value = process.env[name]?.replace(/[\r\n]+$/, "");
  if (value) return value;
  const reason = `the environment variable ${name} is ${value === undefined ? "not set" : "empty"}`;
  throw new FileFault(variable, field, reason, "set and export it");
}
