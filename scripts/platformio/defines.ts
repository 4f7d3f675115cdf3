const word = /(?:[^\s\\'"]|\\.|'[^']*'|"(?:[^"\\]|\\.)*")+/g;
const quoting = /\\(.)|'([^']*)'|"((?:[^"\\]|\\.)*)"/g;

function unquote(text: string): string {
  return text.replace(quoting, (_, escaped, single, double) => escaped ?? single ?? double.replace(/\\(["\\])/g, "$1"));
}

/** The `-D` entries of `build_flags`, one argument each, with shell quoting undone. A `!command` line is not run. */
export function definesIn(flags: string | undefined = ""): string[] {
  return flags
    .split("\n")
    .filter((line) => !line.startsWith("!"))
    .flatMap((line) => {
      const words = (line.match(word) ?? []).map(unquote);
      return words.map((text, index) => (text === "-D" ? `-D${words[index + 1] ?? ""}` : text));
    })
    .filter((flag) => /^-D./.test(flag));
}
