import { expect, test } from "vitest";
import { type Device, expectError, listed } from "./device.ts";

export function routing(device: Device) {
  test("a route answers with and without its optional segment", async () => {
    // The starter's flow is twice the target, and follows from loop().
    await expect.poll(() => device.read("/heating/hc2/flow"), { timeout: 5000 }).toBe(38);
    expect(await device.read("/heating/flow")).toBe(34);
    expect(await device.read("/heating/hc1/flow")).toBe(34);
    expectError(await device.get("/heating/hc3/flow"), 404);
  });

  test("a route does not take what lies under it or only starts like it", async () => {
    for (const path of ["/heating/flow/more", "/heating/flows", "/heating", "/api/infos", "/api/info/more"]) {
      expectError(await device.get(path), 404);
    }
  });

  test("a trailing slash is ignored in the API", async () => {
    for (const path of ["/api/config", "/api/config/heating", "/api/heating/hc1/target"]) {
      expect(await device.read(`${path}/`)).toEqual(await device.read(path));
    }
  });

  test.for([
    ["POST", "/heating/flow"],
    ["PUT", "/index.html"],
    ["DELETE", "/api/info"],
    ["POST", "/api/thermostat/temperature"],
  ])("%s %s gets 405 and Allow", async ([method = "", path = ""]) => {
    const reply = await device.send(method, path, 1);
    expectError(reply, 405);
    expect(listed(reply.headers.allow).sort()).toEqual(["GET", "HEAD", "OPTIONS"]);
  });

  test("a method that nothing takes gets 405 on a known path and 404 elsewhere", async () => {
    expectError(await device.send("PROPFIND", "/api/info"), 405);
    expectError(await device.send("POST", "/gone", 1), 404);
  });

  test("OPTIONS needs no handler", async () => {
    const ofRoute = await device.send("OPTIONS", "/heating/flow");
    expect(ofRoute.status).toBe(204);
    expect(listed(ofRoute.headers.allow)).toContain("GET");
    const { headers } = await device.send("OPTIONS", "/api/config/heating");
    expect(listed(headers.allow).sort()).toEqual(["DELETE", "GET", "HEAD", "OPTIONS", "PATCH", "POST", "PUT"]);
  });

  test("a very long path is refused with an error", async () => {
    expectError(await device.get(`/${"a".repeat(600)}`), 414);
  });

  test("/api/info describes the device and its modules", async () => {
    expect(await device.read("/api/info")).toMatchObject({
      name: expect.any(String),
      version: expect.any(String),
      chip: expect.stringMatching(/\w/),
      uptime: expect.any(Number),
      memory: expect.any(Object),
      schemaHash: expect.stringMatching(/\w/),
      modules: { thermostat: { started: true }, heating: { started: true } },
    });
  });
}
