/** The first version number in a text, such as `6.1.18` in "PlatformIO Core, version 6.1.18". */
export const versionIn = (text: string): string | undefined => /\d+(\.\d+)+/.exec(text)?.[0];

export function isOlder(version: string, than: string): boolean {
  const [ours = [], theirs = []] = [version, than].map((text) =>
    text.split(".").map((part) => Number.parseInt(part, 10)),
  );
  return (theirs.map((part, index) => (ours[index] ?? 0) - part).find((difference) => difference !== 0) ?? 0) < 0;
}
