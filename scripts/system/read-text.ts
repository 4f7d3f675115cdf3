import { readFileSync } from "node:fs";
import { codeOf, messageOf, UserError } from "./errors.ts";

function encodingOf(bytes: Uint8Array): string {
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] !== 0 && bytes[1] === 0)) return "utf-16le";
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || (bytes[0] === 0 && bytes[1] !== 0)) return "utf-16be";
  return "utf-8";
}

/**
 * Reads a file that a person saved: UTF-8 or UTF-16, with or without a byte-order mark, with any line ends.
 * Bytes of a legacy code page become U+FFFD, so they are harmless in a comment; refuse them in a value.
 * `role` names the file in an error, as in "the partition table".
 */
export function readText(path: string, role: string): string {
  let bytes: Uint8Array;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    const cause = codeOf(error) === "ENOENT" ? "does not exist" : `cannot be read (${messageOf(error)})`;
    throw new UserError(`${role} ${path} ${cause}`, "check the path");
  }
  return new TextDecoder(encodingOf(bytes)).decode(bytes).replace(/\r\n?/g, "\n");
}
