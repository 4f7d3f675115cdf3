// The token is kept in a cookie, because the device takes that for protected files, which a browser asks for by itself.

export const storedToken = (): string | undefined => /(?:^|; )espalier=(\w+)/.exec(document.cookie)?.[1];

/** Keeps the token of a login, or without one forgets it, and starts the app anew. */
export function reloadWithToken(token = ""): void {
  // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store needs HTTPS
  document.cookie = `espalier=${token};path=/;samesite=strict;max-age=${token ? 30 * 86_400 : 0}`;
  location.reload();
}
