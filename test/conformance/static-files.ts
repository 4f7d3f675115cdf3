import { expect, test } from "vitest";
import { type Device, expectError } from "./device.ts";

const navigation = { Accept: "text/html,application/xhtml+xml,*/*;q=0.8" };
const types: Record<string, RegExp> = {
  js: /^text\/javascript/,
  css: /^text\/css/,
  svg: /^image\/svg\+xml/,
  png: /^image\/png/,
  webmanifest: /^application\/manifest\+json/,
};

/** The index page, and the files that it links to. */
export async function appFiles(device: Device) {
  const page = (await device.get("/")).body.toString().replace(/(<script\b[^>]*>).*?<\/script>/gs, "$1");
  const links = [...page.matchAll(/<(?:script|link|img)\b[^>]*?\b(?:src|href)="([^"]+)"/g)];
  const urls = links.map(([, link = ""]) => new URL(link, device.url));
  const paths = urls.filter(({ origin }) => origin === device.url).map(({ pathname }) => pathname);
  return [...new Set(["/index.html", ...paths])];
}

export function staticFiles(device: Device) {
  test("/ and /index.html are one page, which is checked again on every load", async () => {
    const [root, named] = [await device.get("/"), await device.get("/index.html")];
    expect(root.status).toBe(200);
    expect(root.headers["content-type"]).toMatch(/^text\/html/);
    expect(root.headers["cache-control"]).toBe("no-cache");
    expect(root.body.toString()).toMatch(/<!doctype html>/i);
    expect([named.body, named.headers.etag]).toEqual([root.body, root.headers.etag]);
  });

  test("each file has its type and a strong ETag of its own", async () => {
    const contents = new Map<unknown, Buffer>();
    for (const path of await appFiles(device)) {
      const { status, headers, body } = await device.get(path);
      expect(status, path).toBe(200);
      expect(headers["content-type"], path).toMatch(types[path.replace(/.*\./, "")] ?? /^\w+\/\w/);
      expect(headers.etag, path).toMatch(/^"[!#-~]+"$/);
      expect(body.equals(contents.get(headers.etag) ?? body), path).toBe(true);
      contents.set(headers.etag, body);
    }
  });

  test("a file with a hash in its name is immutable, and no other is", async () => {
    for (const path of await appFiles(device)) {
      const hashed = /^\/assets\/.*[\w-]{8}\.\w+$/.test(path);
      const { headers } = await device.get(path);
      expect(headers["cache-control"], path).toMatch(hashed ? /max-age=\d{7}.*immutable/ : /^no-cache$/);
    }
  });

  test("a file that the client has gets 304, with the headers that a cache needs", async () => {
    for (const path of await appFiles(device)) {
      const { etag, "cache-control": caching } = (await device.get(path)).headers;
      for (const condition of [`${etag}`, `W/${etag}`, `"other", ${etag}`]) {
        const { status, headers } = await device.get(path, { "If-None-Match": condition });
        expect([status, headers.etag, headers["cache-control"]], condition).toEqual([304, etag, caching]);
      }
      expect((await device.get(path, { "If-None-Match": '"other"' })).status).toBe(200);
    }
  });

  test("a file comes in the range that is asked for", async () => {
    for (const path of await appFiles(device)) {
      const ask = (range: string) => device.raw(`GET ${path} HTTP/1.0\r\nRange: bytes=${range}\r\n\r\n`);
      const { body: whole, headers } = await ask("");
      expect(headers["accept-ranges"], path).toBe("bytes");
      const past = await ask(`${whole.length}-`);
      expect([past.status, past.headers["content-range"]], path).toEqual([416, `bytes */${whole.length}`]);
      if (whole.length < 4) continue;
      const start = whole.length >> 1;
      const part = await ask(`${start}-${whole.length - 2}`);
      expect([part.status, part.headers["content-range"], part.body], path).toEqual([
        206,
        `bytes ${start}-${whole.length - 2}/${whole.length}`,
        whole.subarray(start, -1),
      ]);
    }
  });

  test("a page answers without its .html, and a navigation with a final slash is sent there with its query", async () => {
    expect((await device.get("/index")).body).toEqual((await device.get("/")).body);
    const { status, headers } = await device.get("/index/?a=1%262&b=c+d", navigation);
    const { pathname, searchParams } = new URL(headers.location ?? "", `${device.url}/index/`);
    expect([status, pathname, Object.fromEntries(searchParams)]).toEqual([302, "/index", { a: "1&2", b: "c d" }]);
  });

  test("a query and percent-escapes lead to the same file", async () => {
    const { etag } = (await device.get("/index.html")).headers;
    for (const path of ["/index.html?v=2&x", "/%69ndex%2Ehtml", "/?a=/b.js"]) {
      expect((await device.get(path)).headers.etag, path).toBe(etag);
    }
  });

  test("a path is decoded only once", async () => {
    expectError(await device.get("/%2569ndex.html"), 404);
  });

  test.for(["/settings", "/some/deep/page/", "/users/j.doe", "/v1.2/notes.txt"])(
    "a navigation to %s gets the app",
    async (path) => {
      const reply = await device.get(path, navigation);
      expect([reply.status, reply.headers["cache-control"]]).toEqual([200, "no-cache"]);
      expect(reply.body).toEqual((await device.get("/")).body);
    },
  );

  test("a missing asset gets 404, and so does a navigation under /api", async () => {
    expectError(await device.get("/assets/gone-4f9a1c2e.js", { Accept: "*/*" }), 404);
    expectError(await device.get("/gone.png", { Accept: "image/webp,image/*,*/*;q=0.8" }), 404);
    expectError(await device.get("/api/gone", navigation), 404);
  });

  test("?forcefallback=yes gives the recovery page", async () => {
    const reply = await device.get("/?forcefallback=yes", navigation);
    expect(reply.status).toBe(200);
    expect(reply.headers["content-type"]).toMatch(/^text\/html/);
    expect(reply.body).not.toEqual((await device.get("/")).body);
  });

  test.for([
    "/.espalier-index",
    "/espalier-settings-0",
    "/../espalier-settings-0",
    "/%2e%2e/.espalier-index",
    "/assets/../../.espalier-index",
    "/..%5c.espalier-index",
    "/index.html%00.js",
  ])("%s is not served", async (path) => {
    expect([400, 404]).toContain((await device.get(path)).status);
  });
}
