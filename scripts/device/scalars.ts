import type { Json } from "../schema/model.ts";
import { type Setting, takes } from "./snapshot.ts";

// A leading zero makes no octal number: 0800 is eight hundred.
const NUMBER = /^([+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?|0x[\da-f]+)$/i;

/** Text as the type of its setting, or undefined where it is none. Bounds and patterns are the device's to judge. */
export function readScalar(setting: Setting, text: string): Json | undefined {
  const word = text.trim();
  if (takes(setting, "boolean")) {
    return /^(true|on|yes|1)$/i.test(word) ? true : /^(false|off|no|0)$/i.test(word) ? false : undefined;
  }
  if (takes(setting, "number") || takes(setting, "integer")) {
    return NUMBER.test(word) && Number.isFinite(Number(word)) ? Number(word) : undefined;
  }
  if (!setting.enum) return takes(setting, "string") ? text : undefined;
  const folded = (option: unknown): boolean =>
    typeof option === "string" && option.toLowerCase() === word.toLowerCase();
  return setting.enum.includes(text) ? text : setting.enum.find(folded);
}

/** The end of the sentence "… must be". */
export function kindOf(setting: Setting): string {
  if (setting.enum) return `one of ${setting.enum.map(String).join(", ")}`;
  if (setting.properties) return `an object with ${Object.keys(setting.properties).join(", ")}`;
  if (setting.items) return "a list";
  if (takes(setting, "boolean")) return "true or false";
  if (takes(setting, "string")) return "text";
  return takes(setting, "integer") ? "a whole number, with no unit" : "a number such as 21.5, with no unit";
}
