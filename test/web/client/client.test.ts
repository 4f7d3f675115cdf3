import { once } from "node:events";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { beforeAll, beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { type Client, collectionOf, createClient, DeviceError } from "../../../web/client/index.ts";
import { type Garden, startGarden } from "../garden.ts";

describe("against the simulator", () => {
  let garden: Garden;
  let client: Client;
  beforeAll(async () => {
    garden = await startGarden();
    client = createClient({ url: `${garden.url}/` });
  });
  beforeEach(async () => {
    await client.reset("garden");
  });

  test("reads the info, and settings with state", async () => {
    expect((await client.info()).modules).toMatchObject({ garden: { started: true }, broken: { started: false } });
    expect(await client.values("garden")).toMatchObject({ pulse: 20, pump: false, bed1: { least: 30, moisture: 41 } });
  });

  test("update merges, null resets, replace starts from the defaults, and reset clears secrets too", async () => {
    await client.update("garden", { pulse: 5, offset: 1, token: "t" });
    expect((await client.update("garden", { offset: null })).value).toMatchObject({ pulse: 5, offset: 0 });
    const replaced = await client.replace("garden", { limit: null });
    expect(replaced.value).toMatchObject({ pulse: 20, limit: null, token: { set: true } });
    expect(await client.config("garden")).toEqual(replaced);
    expect((await client.reset("garden")).value).toMatchObject({ limit: 100, token: { set: false } });
  });

  test("a write with a stale tag fails with 412", async () => {
    const { etag } = await client.config("garden");
    await client.update("garden", { pulse: 5 }, { etag });
    await expect(client.update("garden", { pulse: 10 }, { etag })).rejects.toMatchObject({ status: 412 });
  });

  test("a command gives its result, and a refusal is a DeviceError with the path at fault", async () => {
    expect(await client.call("garden", "measure")).toEqual({ level: 73 });
    const failure = await client.call("garden", "water", { minutes: 13 }).catch((error) => error);
    expect(failure).toBeInstanceOf(DeviceError);
    expect(failure).toMatchObject({ status: 400, message: "is unlucky", path: "garden/water/minutes" });
  });
});

describe("against a server that misbehaves", () => {
  async function serve(answer: RequestListener) {
    const methods: unknown[] = [];
    const server = createServer((incoming, response) => {
      methods.push(incoming.method);
      answer(incoming, response);
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => server.close().closeAllConnections());
    return { methods, client: createClient({ url: `http://127.0.0.1:${(server.address() as AddressInfo).port}` }) };
  }

  test("it repeats a write that the device was too busy for", async () => {
    const { client, methods } = await serve((_, response) =>
      methods.length > 1 ? response.end('{"offset":2}') : response.writeHead(503, { "Retry-After": "0.01" }).end("{}"),
    );
    expect((await client.update("garden", { offset: 2 })).value).toEqual({ offset: 2 });
    expect(methods).toEqual(["PATCH", "PATCH"]);
  });

  test("it gives up on a device that stays busy, and does not repeat a 503 without Retry-After", async () => {
    const busy = await serve((_, response) =>
      response.writeHead(503, { "Retry-After": "0.01" }).end('{"code":"busy"}'),
    );
    await expect(busy.client.info()).rejects.toMatchObject({ status: 503, code: "busy" });
    expect(busy.methods).toHaveLength(5);
    const down = await serve((_, response) => response.writeHead(503).end("{}"));
    await expect(down.client.info()).rejects.toMatchObject({ status: 503 });
    expect(down.methods).toHaveLength(1);
  });

  test("it waits as long as Retry-After says, and an abort ends the wait", async () => {
    const { client } = await serve((_, response) => response.writeHead(503, { "Retry-After": "3600" }).end("{}"));
    const timers = vi.spyOn(globalThis, "setTimeout");
    onTestFinished(() => timers.mockRestore());
    const stop = new AbortController();
    const asked = client.info({ signal: stop.signal });
    await expect.poll(() => timers.mock.calls.some(([, ms = 0]) => ms >= 3_600_000), { timeout: 30_000 }).toBe(true);
    stop.abort();
    await expect(asked).rejects.toMatchObject({ name: "AbortError" });
  });

  test("it repeats a read that was cut off, and never a command", async () => {
    const { client, methods } = await serve((_, response) => response.destroy());
    await expect(client.info()).rejects.toMatchObject({ status: 0, code: "unreachable" });
    await expect(client.call("system", "restart")).rejects.toMatchObject({ code: "unreachable" });
    expect(methods).toEqual(["GET", "GET", "POST"]);
  });

  test("it repeats an add only after a refusal that says that nothing was done", async () => {
    const answers: RequestListener[] = [
      (_, response) => response.destroy(),
      (_, response) => response.writeHead(201, { "Content-Length": 99 }).write("{", () => response.destroy()),
      (_, response) => response.writeHead(500, { "Retry-After": "0.01" }).end("{}"),
      (_, response) => response.writeHead(504, { "Retry-After": "0.01" }).end(),
    ];
    for (const answer of answers) {
      const { client, methods } = await serve(answer);
      await expect(collectionOf(client, "garden", "zones").add()).rejects.toBeInstanceOf(DeviceError);
      expect(methods).toEqual(["POST"]);
    }
    const { client, methods } = await serve((_, response) =>
      methods.length > 1
        ? response.writeHead(201).end('{"id":7}')
        : response.writeHead(503, { "Retry-After": "0.01" }).end("{}"),
    );
    expect(await collectionOf(client, "garden", "zones").add()).toEqual({ id: 7 });
  });

  test("a portal's HTML page is an error, not a value", async () => {
    const { client } = await serve((_, response) => response.end("<html>"));
    await expect(client.info()).rejects.toThrow("the answer (200) is not the API's JSON");
  });
});
