import { expect, type TestContext, test } from "vitest";
import { encodeForm } from "../support/forms.ts";
import { type Device, expectError } from "./device.ts";
import { baseline, needSystem } from "./starter.ts";

const THERMOSTAT = "/api/config/thermostat";
const chunked = { "Transfer-Encoding": "chunked" };

export function bodies(device: Device) {
  const target = () => device.read("/api/thermostat/target/value");

  /** esp_http_server cannot hand a chunked body over, so that port has to ask for a length. */
  async function needChunks({ skip }: TestContext) {
    const reply = await device.sendPieces("PATCH", THERMOSTAT, ["{}"], chunked);
    if (reply.status !== 411 || !process.env.ESPALIER_URL) return;
    expect(reply.json.message).toContain("Content-Length");
    skip("this server takes no chunked bodies");
  }

  test("a body gives the same result wherever it is split", async () => {
    const bodyFor = (value: number) => `{"target":${value.toFixed(2)},"mode":"heat"}`;
    for (let cut = 1; cut < bodyFor(10).length; cut++) {
      const expected = { target: 10 + cut / 4, mode: "heat" };
      const body = bodyFor(expected.target);
      const reply = await device.sendPieces("PATCH", THERMOSTAT, [body.slice(0, cut), body.slice(cut)]);
      expect(reply.json, `cut at ${cut}`).toMatchObject(expected);
    }
  });

  test("text survives one byte per segment", async (context) => {
    needSystem(device, context);
    const name = 'é€😀"\\';
    const pieces = [...Buffer.from(JSON.stringify(name))].map((byte) => Buffer.of(byte));
    await device.sendPieces("POST", "/api/system/name", pieces);
    expect(await device.read("/api/system/name/value")).toBe(name);
  });

  test("a head may be split too, and its names have any letter case", async () => {
    const headers = `\nhost: ${new URL(device.url).host}\r\nconnection: close\r\nCONTENT-LE`;
    const pieces = ["PU", "T /api/thermostat/tar", "get HTTP/1.1\r", headers];
    expect((await device.raw(...pieces, "NGTH: 2\r\n\r", "\n2", "3")).status).toBe(200);
    expect(await target()).toBe(23);
  });

  test("a body of several full segments is read to its end", async () => {
    const reply = await device.sendPieces("PATCH", THERMOSTAT, [`{${" ".repeat(9000)}"target":24}`]);
    expect(reply.json.target).toBe(24);
  });

  test("a chunked body is joined", async (context) => {
    await needChunks(context);
    const reply = await device.sendPieces("PATCH", THERMOSTAT, ['{"tar', 'get":2', "6.5}"], chunked);
    expect(reply.json.target).toBe(26.5);
  });

  // A form decoder would turn the "+" of the exponent into a space.
  test.for([
    "application/json;charset=UTF-8",
    "Application/JSON",
    "application/merge-patch+json",
    "application/x-www-form-urlencoded",
    "text/plain",
    "application/octet-stream",
  ])("a body of the type %s is JSON", async (type) => {
    const reply = await device.sendPieces("PATCH", THERMOSTAT, ['{"target":2.15e+1}'], { "Content-Type": type });
    expect(reply.json.target).toBe(21.5);
  });

  test.for(["application/x-www-form-urlencoded", "text/plain"])(
    "a body of the type %s keeps its + % & and =",
    async (type, context) => {
      needSystem(device, context);
      await device.send("POST", "/api/system/name", "a=b+c%41&d=%zz", { "Content-Type": type });
      expect(await device.read("/api/system/name/value")).toBe("a=b+c%41&d=%zz");
    },
  );

  test("JSON that is sent as multipart is read as it is, or gets a 415 that names the header", async () => {
    const reply = await device.send("PATCH", THERMOSTAT, { target: 27 }, { "Content-Type": "multipart/x; boundary=b" });
    if (reply.status !== 200) {
      expectError(reply, 415);
      expect(reply.json.message).toContain("Content-Type: application/json");
    }
    expect(await target()).toBe(reply.status === 200 ? 27 : baseline.thermostat.target);
  });

  test("an upload takes the file of a form, wherever the body is split", async ({ skip }) => {
    if ((await device.get("/api/files")).status !== 200) skip("the firmware has no files module, or no filesystem");
    const content = Buffer.from("a line\r\n--\r\n\0\r".repeat(400));
    const { body, type } = await encodeForm({ before: "1", file: new File([content], "conformance.bin"), after: "2" });
    const pieces = [0, 9, 100, 3000, body.length - 20].map((start, at, all) => body.subarray(start, all[at + 1]));
    for (const framing of [pieces, [body]]) {
      expect((await device.sendPieces("POST", "/api/files/", framing, { "Content-Type": type })).status).toBe(204);
      expect((await device.get("/api/files/conformance.bin")).body).toEqual(content);
      expect((await device.send("DELETE", "/api/files/conformance.bin")).status).toBe(204);
    }
  });

  test("a client that expects 100 Continue is answered", async () => {
    const reply = await device.patiently(() => {
      const { outgoing, reply } = device.open("PUT", "/api/thermostat/target", {
        Expect: "100-continue",
        "Content-Length": 2,
      });
      // As curl does, since esp_http_server sends none.
      const send = () => outgoing.writableEnded || outgoing.end("28");
      outgoing.on("continue", send);
      setTimeout(send, 1000);
      return reply;
    });
    expect(reply.status).toBe(200);
    expect(await target()).toBe(28);
  });

  test.for([
    ["with a length", {}],
    ["in chunks", chunked],
  ] as const)("an oversized body %s gets 413 and changes nothing", async ([, headers], context) => {
    if (headers === chunked) await needChunks(context);
    const pieces = ['{"target":29', " ".repeat(40_000), "}"];
    expectError(await device.sendPieces("PATCH", THERMOSTAT, pieces, headers), 413);
    expect(await target()).toBe(baseline.thermostat.target);
  });

  test("a huge body is refused without waiting for it", async () => {
    const { outgoing, reply } = device.open("PATCH", THERMOSTAT, { "Content-Length": 500_000_000 });
    outgoing.write("{");
    expectError(await reply.finally(() => outgoing.destroy()), 413);
  });

  test("deep nesting gets 400", async () => {
    expectError(await device.sendPieces("POST", "/api", [`{"value":${"[".repeat(3000)}`]), 400);
  });
}
