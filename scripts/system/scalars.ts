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
