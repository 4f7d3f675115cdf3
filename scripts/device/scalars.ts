import type { Json } from "../schema/model.ts";
import { booleanIn, choiceIn, numberIn } from "../system/scalars.ts";
import { type Setting, takes } from "./snapshot.ts";

/** Text as the type of its setting, or undefined where it is none. Bounds and patterns are the device's to judge. */
export function readScalar(setting: Setting, text: string): Json | undefined {
  if (takes(setting, "boolean")) return booleanIn(text);
  if (takes(setting, "number") || takes(setting, "integer")) return numberIn(text);
  if (!setting.enum) return takes(setting, "string") ? text : undefined;
  return choiceIn(
    text,
    setting.enum.filter((option) => typeof option === "string"),
  );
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
