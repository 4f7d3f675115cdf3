import { expect, test } from "vitest";
import type { Device } from "./device.ts";
import { appFiles } from "./static-files.ts";

/** A file, a short answer, one that is streamed without a known length, and one of many TCP windows. */
const kinds = ["/", "/api/config/heating", "/api/heating/entities", "/api/openapi.json"];

export function replies(device: Device) {
  const raw = (method: string, path: string, version: string, more = "") =>
    device.raw(
      `${method} ${path} HTTP/${version}\r\nHost: ${new URL(device.url).host}\r\nConnection: close\r\n${more}\r\n`,
    );

  test.for([...kinds, "/heating/flow", "/gone"])("HEAD %s has the headers of GET and no body", async (path) => {
    const full = await device.get(path);
    const { status, headers, body } = await raw("HEAD", path, "1.1");
    expect([status, body.length]).toEqual([full.status, 0]);
    for (const name of ["content-type", "content-length", "content-encoding", "etag", "cache-control"]) {
      expect(headers[name], name).toBe(full.headers[name]);
    }
  });

  test("304 and 204 have no body", async () => {
    const cached = await raw("GET", "/", "1.1", `If-None-Match: ${(await device.get("/")).headers.etag}\r\n`);
    const empty = await raw("OPTIONS", "/", "1.1");
    expect([cached.status, cached.body.length, empty.status, empty.body.length]).toEqual([304, 0, 204, 0]);
    expect(empty.headers["content-length"]).toBeUndefined();
  });

  test.for(kinds.slice(1))("an HTTP/1.0 client gets %s without chunks", async (path) => {
    const { status, headers, body } = await raw("GET", path, "1.0");
    expect([status, headers["transfer-encoding"]]).toEqual([200, undefined]);
    expect(JSON.parse(body.toString())).toEqual(await device.read(path));
  });

  test("the API's descriptions arrive whole", async () => {
    const { openapi, paths } = await device.read("/api/openapi.json");
    expect(openapi).toMatch(/^3\.1\./);
    expect(Object.keys(paths)).toContain("/api/config/heating");
    const { thermostat } = await device.read("/api/schema");
    expect(thermostat.config.properties.target).toMatchObject({ type: "number", minimum: 5, maximum: 30 });
  });

  test("downloads at the same time each get their own bytes", async () => {
    const paths = [...kinds, ...(await appFiles(device)).slice(1, 3)];
    const alone: Buffer[] = [];
    for (const path of paths) alone.push((await device.get(path)).body);
    const together = await Promise.all(paths.map((path) => device.get(path)));
    expect(paths.filter((_, index) => !together[index]?.body.equals(alone[index] as Buffer))).toEqual([]);
  });
}
