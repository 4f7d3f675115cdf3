import { expect, test } from "vitest";
import { type Device, expectError, listed } from "./device.ts";
import { baseline, needSystem } from "./starter.ts";

const TARGET = "/api/thermostat/target";
const FRIEND = "http://friend.example:5173";

export function origins(device: Device) {
  const preflight = (origin: string) =>
    device.send("OPTIONS", "/api/config", undefined, {
      Origin: origin,
      "Access-Control-Request-Method": "PATCH",
      "Access-Control-Request-Headers": "content-type,if-match",
    });

  test("the device's own page may write", async () => {
    expect((await device.send("POST", TARGET, 22, { Origin: device.url })).status).toBe(200);
  });

  test("a foreign page gets 403, even for a request that needs no preflight", async () => {
    const { hostname } = new URL(device.url);
    for (const Origin of [FRIEND, "null", `http://${hostname}:1`, `${device.url}.example`]) {
      const reply = await device.send("POST", TARGET, 22, { Origin, "Content-Type": "text/plain" });
      expectError(reply, 403);
      expect(reply.headers["access-control-allow-origin"]).toBeUndefined();
    }
    expectError(await device.get("/api/config", { Origin: FRIEND }), 403);
    expectError(await preflight(FRIEND), 403);
    expect(await device.read(`${TARGET}/value`)).toBe(baseline.thermostat.target);
  });

  test("a listed origin passes the preflight, and can read answers, ETags and errors", async (context) => {
    needSystem(device, context);
    await device.change({ system: { origins: [FRIEND] } });
    const asked = await preflight(FRIEND);
    expect(listed(asked.headers["access-control-allow-methods"])).toContain("PATCH");
    expect(listed(asked.headers["access-control-allow-headers"])).toEqual(["content-type", "if-match"]);
    const read = await device.get("/api/config", { Origin: FRIEND });
    expect(listed(read.headers["access-control-expose-headers"])).toContain("ETag");
    const refused = await device.send("POST", TARGET, 99, { Origin: FRIEND });
    expect([asked.status, read.status, refused.status]).toEqual([204, 200, 400]);
    for (const { headers } of [asked, read, refused]) {
      expect(headers["access-control-allow-origin"]).toBe(FRIEND);
      expect(listed(headers.vary)).toContain("Origin");
    }
    expectError(await preflight(`${FRIEND}0`), 403);
  });
}
