import { mkdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { createFile, removeFile, rename } from "./files.js";

function holds(path: string, bytes: Uint8Array): boolean {
  try {
    return readFileSync(path).equals(bytes);
  } catch {
    return false;
  }
}

/** Replaces a file in one step, and only when its bytes differ. Makes its folder. Returns whether it wrote. */
export function writeIfChanged(path: string, content: string | Uint8Array): boolean {
  const bytes = typeof content === "string" ? Buffer.from(content) : content;
  if (holds(path, bytes)) return false;
  mkdirSync(dirname(path), { recursive: true });
  const draft = join(dirname(path), `.${crypto.randomUUID()}.tmp`);
  createFile(draft, bytes);
  try {
    rename(draft, path);
  } finally {
    removeFile(draft);
  }
  return true;
}
