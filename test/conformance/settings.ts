import { expect, test } from "vitest";
import { type Device, expectError } from "./device.ts";
import { baseline, needFreeSecret } from "./starter.ts";

const HEATING = "/api/config/heating";
const THERMOSTAT = "/api/config/thermostat";
const { hc1, hc2 } = baseline.heating;

// Nothing here sends PUT or DELETE to /api/config itself: on a faulty port they could erase the Wi-Fi settings.
export function settings(device: Device) {
  test("all settings, their alias and one module's agree", async () => {
    const all = await device.read("/api/config");
    expect(all.heating).toEqual(baseline.heating);
    expect(await device.read("/api/config.json")).toEqual(all);
    expect(await device.read(THERMOSTAT)).toEqual(all.thermostat);
    expectError(await device.get("/api/config/gone"), 404);
  });

  test.for(["PATCH", "POST"])("%s merges, and answers with the new object", async (method) => {
    const reply = await device.send(method, HEATING, { hc2: { target: 22.5 } });
    expect([reply.status, reply.json]).toEqual([200, { hc1, hc2: { ...hc2, target: 22.5 } }]);
    expect(await device.read(HEATING)).toEqual(reply.json);
  });

  test("null resets one field, and DELETE a whole module, to the same values", async () => {
    const reset = (await device.send("PATCH", HEATING, { hc2: { maxFlow: null } })).json;
    expect(reset).toEqual({ hc1, hc2: { ...hc2, maxFlow: 40 } });
    expect((await device.send("DELETE", HEATING)).status).toBe(200);
    expect(await device.read(HEATING)).toMatchObject({ hc1: { target: 20, maxFlow: 60 }, hc2: { maxFlow: 40 } });
    expect((await device.read(THERMOSTAT)).target).toBe(baseline.thermostat.target);
  });

  test("PUT returns what is left out to its default", async () => {
    const { json } = await device.send("PUT", HEATING, { hc1: { target: 25 } });
    expect(json.hc1).toEqual({ enabled: true, target: 25, minFlow: 25, maxFlow: 60 });
    expect(json.hc2.target).toBe(20);
  });

  test.for<[string, unknown, string]>([
    ["a value past its limit", { target: 30.5 }, "target"],
    ["a number in quotes", { target: "21.5" }, "target"],
    ["a choice in another letter case", { mode: "HEAT" }, "mode"],
    ["an unknown key", { colour: 1 }, "colour"],
    ["state", { temperature: 1 }, "temperature"],
    ["a NUL", { apiKey: "a\0b" }, ""],
  ])("%s gets 400", async ([, patch, name]) => {
    expectError(await device.send("PATCH", THERMOSTAT, patch), 400, expect.stringContaining(name));
  });

  test.for(["", "{", '{"target":22', '{"target":22,}', '{"target":22}x', "[]", "target=22"])(
    "the body '%s' gets 400 and changes nothing",
    async (body) => {
      expectError(await device.sendPieces("PATCH", THERMOSTAT, [body]), 400);
      expect(await device.read(THERMOSTAT)).toMatchObject(baseline.thermostat);
    },
  );

  test("a write is all or nothing across modules, whether the schema or a module refuses it", async () => {
    const before = await device.read("/api/config");
    const write = (circuit: object) =>
      device.send("PATCH", "/api/config", { thermostat: { target: 25 }, heating: { hc2: circuit } });
    expectError(await write({ target: 99 }), 400, "heating/hc2/target");
    expectError(await write({ minFlow: 80 }), 409, "heating/hc2/maxFlow");
    expect(await device.read("/api/config")).toEqual(before);
  });

  test("a number reads back as it was written", async () => {
    for (const target of [5, 21.1, 29.999999999999996, 7.000000000000001]) {
      await device.change({ thermostat: { target } });
      expect((await device.read(THERMOSTAT)).target).toBe(target);
    }
  });

  test("the ETag follows the settings, and a stale If-Match gets 412", async () => {
    const etag = String((await device.get(HEATING)).headers.etag);
    expect((await device.get(HEATING, { "If-None-Match": etag })).status).toBe(304);
    const written = await device.send("PATCH", HEATING, { hc1: { target: 23 } }, { "If-Match": etag });
    expect(written.status).toBe(200);
    expect(written.headers.etag).not.toBe(etag);
    expectError(await device.send("PATCH", HEATING, { hc1: { target: 24 } }, { "If-Match": etag }), 412);
    expectError(await device.send("DELETE", HEATING, undefined, { "If-Match": etag }), 412);
    const after = await device.get(HEATING, { "If-None-Match": etag });
    expect([after.json.hc1.target, after.headers.etag]).toEqual([23, written.headers.etag]);
  });

  test("a secret reads only as set or not, wherever it appears", async (context) => {
    needFreeSecret(device, context);
    expect((await device.read(THERMOSTAT)).apiKey).toEqual({ set: false });
    expect((await device.send("PATCH", THERMOSTAT, { apiKey: "s3cr3t" })).json.apiKey).toEqual({ set: true });
    for (const path of ["", "/values", "/info", "/entities", "/apiKey", "/apiKey/value"]) {
      const text = JSON.stringify(await device.read(`/api/thermostat${path}`));
      expect(text, path).toContain('{"set":true}');
      expect(text, path).not.toContain("s3cr3t");
    }
  });

  test("a secret of asterisks is stored, and outlasts its mask and a PUT", async (context) => {
    needFreeSecret(device, context);
    await device.change({ thermostat: { apiKey: "********" } });
    for (const body of [await device.read(THERMOSTAT), { apiKey: { set: false } }, {}]) {
      expect((await device.send("PUT", THERMOSTAT, body)).json.apiKey).toEqual({ set: true });
    }
  });
}
