// A token is kept in localStorage, under its device's address. A cookie would also reach the host's other ports, and the
// server of an app that is hosted elsewhere. A browser may refuse all storage; a login then lasts as long as the page.

export const keyFor = (url: string): string => `espalier ${url}`;

export function storedToken(url: string): string | undefined {
  try {
    return localStorage.getItem(keyFor(url)) || undefined;
  } catch {
    return undefined;
  }
}

export function storeToken(url: string, token: string): void {
  try {
    localStorage.setItem(keyFor(url), token);
  } catch {}
}

/** The device takes this cookie for protected files, which a browser asks for by itself. */
export function showTokenToFiles(token = ""): void {
  // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store needs HTTPS
  document.cookie = `espalier=${token};path=/;samesite=strict;max-age=${token ? 30 * 86_400 : 0}`;
}
