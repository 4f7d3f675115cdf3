import type { Json } from "../schema/model.ts";
import { booleanIn, choiceIn, flagsIn, numberIn, timeOfDayIn, timestampIn } from "../system/scalars.ts";
import { type Setting, takes } from "./snapshot.ts";

const flagsOf = ({ items }: Setting): string[] => items?.enum?.map(String) ?? [];

/** Text as the type of its setting, or undefined where it is none. Bounds and patterns are the device's to judge. */
export function readScalar(setting: Setting, text: string): Json | undefined {
  if (setting.format === "time-of-day") return timeOfDayIn(text);
  if (setting.format === "timestamp") return timestampIn(text);
  if (setting.uniqueItems) return flagsIn(text, flagsOf(setting));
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
  if (setting.format === "time-of-day") return "a time of day such as 06:30";
  if (setting.format === "timestamp") return "Unix milliseconds, or a time such as 2027-05-01T06:30+02:00";
  if (setting.uniqueItems) return `a list of any of ${flagsOf(setting).join(", ")}`;
  if (setting.ref) return `the id or the label of an item in ${setting.ref}`;
  if (setting.enum) return `one of ${setting.enum.map(String).join(", ")}`;
  if (setting.properties) return `an object with ${Object.keys(setting.properties).join(", ")}`;
  if (setting.items) return "a list";
  if (takes(setting, "boolean")) return "true or false";
  if (takes(setting, "string")) return "text";
  return takes(setting, "integer") ? "a whole number, with no unit" : "a number such as 21.5, with no unit";
}
