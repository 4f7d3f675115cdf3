// Typed text as a value of the type that a schema wants. Each gives undefined where the text is no such value.

export function booleanIn(text: string): boolean | undefined {
  const word = text.trim();
  return /^(true|on|yes|1)$/i.test(word) ? true : /^(false|off|no|0)$/i.test(word) ? false : undefined;
}

/** A leading zero makes no octal number: 0800 is eight hundred. */
export function numberIn(text: string): number | undefined {
  return text.trim() !== "" && Number.isFinite(Number(text)) ? Number(text) : undefined;
}

/** The option with this text or, failing that, with it in another letter case. */
export function choiceIn(text: string, options: readonly string[]): string | undefined {
  const folded = text.trim().toLowerCase();
  return options.includes(text) ? text : options.find((option) => option.toLowerCase() === folded);
}

/** "6:30" and "06:30:00" give "06:30". */
export function timeOfDayIn(text: string): string | undefined {
  return /^([01]?\d|2[0-3]):[0-5]\d(?=(:00)?$)/.exec(text.trim())?.[0].padStart(5, "0");
}

/** Unix milliseconds, or ISO 8601 with an offset. Without one, the moment would depend on the computer that reads it. */
export function timestampIn(text: string): number | undefined {
  const [, day, rest] = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d(?::[\d.]+)?(?:Z|[+-]\d\d:\d\d))$/i.exec(text.trim()) ?? [];
  if (!day) return numberIn(text);
  const moment = Date.parse(`${day}T${rest?.toUpperCase()}`);
  // JavaScript takes 30 February for a day in March.
  return Number.isFinite(moment) && new Date(day).toISOString().startsWith(day) ? moment : undefined;
}

/** The options in a list such as "mon, wed". */
export function flagsIn(text: string, options: readonly string[]): string[] | undefined {
  const words = text.split(",").filter((word) => word.trim() !== "");
  const chosen = words.map((word) => choiceIn(word.trim(), options));
  return chosen.every((option) => option !== undefined) ? chosen : undefined;
}
