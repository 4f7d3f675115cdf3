import { crc32 } from "node:zlib";
import { encode } from "@msgpack/msgpack";
import fc from "fast-check";
import { expect, test } from "vitest";
import type { Script } from "../../lib/harness/harness.ts";
import { bytesOf, type Start, sent } from "../../lib/udp/wire.ts";
import { readMessage } from "./format.ts";

const configure = (script: Script, settings: object) => script.request("PATCH", "/api/config/telemetry", settings);

/** Lets `ms` pass, and gives the device one turn. */
function after(script: Script, ms: number) {
  const datagrams = sent(script.do("loop", 1, ms).do("loop", 1, 0));
  const status = script.get("/api/telemetry/status/value");
  return {
    datagrams,
    status: () => status.value.json,
    message: () => readMessage(datagrams().map(({ bytes }) => bytes)),
  };
}

export function senderTests(start: Start) {
  const sending = (paths: string[]) => {
    const script = start();
    configure(script, { paths });
    return { script, first: after(script, 0) };
  };

  test("nothing is sent until state is chosen, and nothing once the choice is emptied", () => {
    const script = start();
    const before = after(script, 60_000);
    configure(script, { paths: ["probe/on"] });
    const during = after(script, 0);
    configure(script, { paths: [] });
    const afterwards = after(script, 60_000);
    script.run();
    expect([before, during, afterwards].map((look) => [look.datagrams().map(({ to }) => to), look.status()])).toEqual([
      [[], "off"],
      [["255.255.255.255:17725"], "sending"],
      [[], "off"],
    ]);
    expect(during.message()).toMatchObject({
      sender: 0xa8032abe54dc,
      id: 0,
      name: "harness",
      state: { probe: { on: true } },
    });
  });

  test("the state of items goes out under their ids, and a chosen item may come and go", () => {
    const script = start();
    const look = (zones: number[], paths: string[]) => {
      script.request("PATCH", "/api/config", { yard: { zones: zones.map((id) => ({ id })) }, telemetry: { paths } });
      return after(script, 5000);
    };
    const looks = [
      look([7, 3], ["yard/zones/7/flow"]),
      look([3], ["yard/zones/7/flow", "yard/zones/3"]),
      look([9, 3], ["yard"]),
    ];
    const refused = ["yard/zones/3/name", "yard/zones/3/code", "yard/zones/x"].map((path) =>
      configure(script, { paths: [path] }),
    );
    script.run();
    const zone = (id: number) => ({ [id]: { flow: id * 10, wet: false } });
    expect(
      looks.map(({ datagrams, status }) => [readMessage([datagrams().at(-1)?.bytes as Buffer]).state, status()]),
    ).toEqual([
      [{ yard: { zones: { 7: { flow: 70 } } } }, "sending"],
      [{ yard: { zones: zone(3) } }, "unknownPath"],
      [{ yard: { zones: { ...zone(9), ...zone(3) } } }, "sending"],
    ]);
    expect(refused.map(({ value }) => value.status)).toEqual([400, 400, 400]);
  });

  test("a whole module goes out without its settings, secrets and values for administrators", () => {
    const { script, first } = sending(["probe"]);
    script.run();
    expect(first.message().state).toEqual({
      probe: {
        on: true,
        mode: "auto",
        text: "",
        unknown: null,
        room: { temperature: Math.fround(21.3), level: -129 },
        items: [{ id: 1, rank: 2 }],
        numbers: [],
      },
    });
  });

  test("paths in any letter case that overlap give each value once, and a module that failed gives none", () => {
    const { script, first } = sending(["PROBE/Room/level", "probe/mode", "probe/room/level", "broken", "probe/absent"]);
    script.run();
    const state = { probe: { room: { level: -129 }, mode: "auto" } };
    expect(first.message().payload).toEqual(Buffer.from(encode({ name: "harness", state })));
  });

  test.each([
    ["probe/nothing", "names nothing"],
    ["probe/on/deeper", "names nothing"],
    ["probe/setting", "has no state"],
    ["probe/room/target", "has no state"],
    ["probe/token", "has no state"],
    ["probe/room/code", "never sent"],
    ["probe/vault/pin", "never sent"],
    ["probe/items/0", "all of the array"],
    ["probe//on", "such as thermostat/temperature"],
  ])("choosing %s is refused, with the reason", (path, reason) => {
    const script = start();
    const reply = configure(script, { paths: ["probe/on", path] });
    const look = after(script, 0);
    script.run();
    expect(reply.value.json).toMatchObject({ path: "telemetry/paths/1", message: expect.stringContaining(reason) });
    expect(look.datagrams()).toEqual([]);
  });

  test("a stored path that the firmware has lost or now guards is left out, and the status tells", () => {
    const record = '#espalier-settings 1 00000001\ntelemetry/paths ["gone","probe/on","probe/vault","probe/token"]\n';
    const script = start()
      .flash([`${record}#crc32 ${crc32(record).toString(16).padStart(8, "0")}\n`])
      .restart();
    const look = after(script, 0);
    script.run();
    expect([look.status(), look.message().state]).toEqual(["unknownPath", { probe: { on: true } }]);
  });

  test("messages keep their beat, count up, go where the settings say, and after a restart have another boot", () => {
    const script = start();
    configure(script, { paths: ["probe/on"], address: "192.168.1.77", port: 9000, interval: 2 });
    const looks = [0, 1999, 500, 1501, 60_000, 1999].map((ms) => after(script, ms));
    script.restart().request("POST", "/random", "", { "?n": "7" });
    const restarted = after(script, 0);
    script.run();
    expect(looks.map((look) => look.datagrams().length)).toEqual([1, 0, 1, 1, 1, 0]);
    expect(restarted.datagrams()[0]?.to).toBe("192.168.1.77:9000");
    const messages = [...looks, restarted].filter((look) => look.datagrams().length).map((look) => look.message());
    expect(messages.map(({ boot, id }) => [boot, id])).toEqual([...[0, 1, 2, 3].map((id) => [0xb007b007, id]), [7, 0]]);
  });

  test("the status tells of a network that is down, and sending goes on when it is back", () => {
    const { script } = sending(["probe/on"]);
    const looks = ["yes", "no"].map((offline) => {
      script.request("POST", "/offline", offline);
      return after(script, 5000);
    });
    script.run();
    expect(looks.map((look) => [look.status(), look.datagrams().length])).toEqual([
      ["offline", 0],
      ["sending", 1],
    ]);
  });

  test("a message is split every 1,024 bytes, and one past 8,192 is not sent", () => {
    const { script } = sending(["probe/numbers"]);
    const sizeOf = (numbers: number[]) => encode({ name: "harness", state: { probe: { numbers } } }).length;
    const looks = [1023, 1024, 1025, 2048, 8192, 8193].map((size) => {
      const numbers = Array.from({ length: Math.floor((size - 50) / 9) }, (_, index) => index + 0.1);
      while (sizeOf(numbers) < size) numbers.push(1);
      script.request("POST", "/numbers", bytesOf(numbers));
      return { numbers, ...after(script, 5000) };
    });
    script.run();
    expect(looks.map((look) => look.datagrams().length)).toEqual([1, 1, 2, 2, 8, 0]);
    expect(looks.pop()?.status()).toBe("tooLarge");
    for (const look of looks) expect(look.message().state.probe.numbers).toEqual(look.numbers);
  });

  test("any number and any text read back exactly, and whole numbers take the fewest bytes", () => {
    const { script } = sending(["probe/numbers", "probe/text"]);
    const edges = [5, 7, 8, 15, 16, 31, 32, 52].flatMap((bits) =>
      [-1, 0, 1].flatMap((step) => [2 ** bits + step, -(2 ** bits) + step]),
    );
    const number = fc.oneof(fc.double(), fc.float(), fc.maxSafeInteger(), fc.integer());
    const bytes = fc.oneof(
      fc.string({ unit: "binary", maxLength: 70, size: "max" }).map((text) => Buffer.from(text.replaceAll("\0", ""))),
      fc.constantFrom(31, 32, 255, 256).map((length) => Buffer.alloc(length, "x")),
      fc.constant(Buffer.from("a\xffb\xc3", "latin1")),
    );
    const cases = [
      [edges, Buffer.alloc(0)] as const,
      ...fc.sample(fc.tuple(fc.array(number, { maxLength: 40, size: "max" }), bytes), { seed: 6, numRuns: 100 }),
    ];
    const looks = cases.map(([numbers, text]) => {
      script.request("POST", "/numbers", bytesOf(numbers));
      script.request("POST", "/text", text);
      const probe = { text: String(text), numbers: numbers.map((n) => (Number.isFinite(n) ? n + 0 : null)) };
      return { state: { probe }, ...after(script, 5000) };
    });
    script.run();
    for (const look of looks) expect(look.message().state).toEqual(look.state);
    expect(looks[0]?.message().payload).toEqual(Buffer.from(encode({ name: "harness", state: looks[0]?.state })));
  });
}
