import { execa } from "execa";
import fc from "fast-check";
import { expect, test } from "vitest";
import { commandsOf } from "../../docs/blocks.ts";
import { patience } from "./broker.ts";
import { ask, base, broker, client, http, reconnected, save } from "./device.ts";

/** Topics and payloads that all mean the same write or command. */
function spellings(module: string, path: string, value: unknown) {
  const json = JSON.stringify;
  const [group, ...rest] = path.split("/");
  return [
    [`${module}/${path}/set`, json(value)],
    [`${module}/${path}/set`.toUpperCase().replace(/SET$/, "set"), json({ value })],
    [module, json({ cmd: path, value })],
    [`${module}/set`, json({ entity: path.toUpperCase(), data: value })],
    ["", json({ device: module, cmd: path, value })],
    ["set", json({ cmd: `${module}/${path}`, value })],
    ...(rest.length > 0 ? [[`${module}/${group}/set`, json({ cmd: rest.join("/"), value })]] : []),
  ] as [string, string][];
}

export function requestTests() {
  test("a value is set with a plain or a JSON payload, by any spelling, and the answer is that of HTTP", async () => {
    let target = 5;
    for (const index of spellings("lab", "hc2/target", 0).keys()) {
      const [topic, payload] = spellings("lab", "hc2/target", ++target)[index] as [string, string];
      const answer = await ask(topic, payload);
      expect(answer, topic).toMatchObject({ value: target, writable: true });
      expect(answer).toEqual(await http("GET", "lab/hc2/target"));
    }
    expect(await ask("lab", '{"cmd":"target","value":19,"hc":1}')).toMatchObject({ name: "hc1/target", value: 19 });
    expect(await ask("lab/lamp/set", "ON")).toMatchObject({ value: true });
    expect(await ask("lab/note/set", "two words")).toMatchObject({ value: "two words" });
    expect(await ask("lab/slots/0/set", "7")).toMatchObject({ value: 7 });
    expect(await ask("lab/essay/set", "é".repeat(450))).toMatchObject({ value: "é".repeat(450) });
  });

  test("broken JSON is refused as over HTTP", async () => {
    const answer = await ask("lab/target/set", '{"value":');
    expect(answer).toHaveProperty("code", "bad_json");
    expect(answer).toEqual(await http("POST", "lab/target", '{"value":'));
  });

  test("an empty payload reads, and runs no command", async () => {
    const runs = await http("GET", "lab/runs/value");
    for (const path of ["lab/target", "lab/target/value", "lab/hc1/entities", "lab/count"])
      expect(await ask(`${path}/set`)).toEqual(await http("GET", path));
    expect(await ask("lab")).toMatchObject({ target: 21, runs });
    expect(await ask("info")).toMatchObject({ chip: "Simulator", role: "viewer" });
    expect(await ask("lab/count/set", "{}")).toEqual({ runs: runs + 1 });
  });

  test("a command that answers later keeps its place among the answers", async () => {
    await Promise.all([client.publish(`${base}/lab/slow/set`, "{}"), client.publish(`${base}/lab/lamp/set`, "on")]);
    const answers = () => client.on(`${base}/response`).map((text) => JSON.parse(text));
    await expect.poll(answers, patience).toMatchObject([{ asked: 5 }, { value: true }]);
  });

  test("a retained command runs when it is sent, and neither at a connect nor when it is cleared", async () => {
    const runs = await http("GET", "lab/runs/value");
    await client.publish(`${base}/lab/count/set`, "{}", true);
    await client.publish(`${base}/lab`, '{"cmd":"count"}', true);
    await client.until(`${base}/response`, JSON.stringify({ runs: runs + 2 }));
    await reconnected(() => save({ interval: 1 }));
    await client.publish(`${base}/lab/count/set`, "", true);
    await expect.poll(() => client.on(`${base}/response`), patience).toHaveLength(3);
    expect(await ask("lab/runs/value/set")).toBe(runs + 2);
  });

  test("accounts, the network, the broker and what viewers cannot see are not changed by any spelling", async () => {
    const before = await http("GET", "config");
    const login = { username: "guest", password: "long enough" };
    for (const [module, path, value] of [
      ["auth", "setup", login],
      ["auth", "login", login],
      ["auth", "addUser", { ...login, role: "admin" }],
      ["auth", "publicState", true],
      ["network", "wifi/ssid", "Other"],
      ["network", "mdns", false],
      ["network", "join", { ssid: "Café" }],
      ["mqtt", "port", 1],
      ["system", "factoryReset", {}],
      ["system", "origins", ["http://localhost"]],
      ["lab", "pin", 1],
      ["lab", "doors", []],
      ["lab", "doors/0/code", 1],
      ["lab", "mint", {}],
    ] as const) {
      for (const [topic, payload] of spellings(module, path, value)) {
        expect(await ask(topic, payload), `${topic} ${payload}`).toHaveProperty("code", "forbidden");
      }
    }
    for (const [topic, payload] of [
      ["network/wifi/set", '{"ssid":"Other"}'],
      ["network", '{"mdns":false}'],
      ["config", '{"network":{"mdns":false}}'],
      ["config/network/set", '{"mdns":false}'],
      ["network/mdns/value/set", "off"],
      ["lab/../network/mdns/set", "off"],
      ["lab", '{"device":"network","cmd":"mdns","value":false}'],
    ]) {
      expect(await ask(topic as string, payload), topic).toHaveProperty("code");
    }
    expect(await http("GET", "config")).toEqual(before);
    expect(await http("GET", "auth/claimed/value")).toBe(false);
    expect(await ask("lab/doors/0/name/set", "back")).toMatchObject({ value: "back" });
  });

  test("no answer or value has a secret, or what viewers cannot see", async () => {
    await reconnected(() => save({ password: "hunter22" }));
    expect(await ask("lab/key/set", "hunter22")).toMatchObject({ value: { set: true } });
    for (const path of ["lab/pin", "lab/doors/0/code", "mqtt/host"]) {
      expect(await ask(`${path}/set`)).toHaveProperty("code", "forbidden");
      expect(await ask("", JSON.stringify({ cmd: path }))).toHaveProperty("code", "forbidden");
    }
    for (const path of ["lab", "lab/key", "lab/doors", "lab/doors/0", "lab/info", "lab/values", "mqtt/entities"]) {
      expect(await ask(`${path}/set`)).not.toHaveProperty("code");
      expect(await ask("", JSON.stringify({ cmd: path }))).not.toHaveProperty("code");
    }
    expect(await ask("")).toHaveProperty("lab.doors", [{ name: "front" }]);
    await reconnected(() => save({ format: "json" }));
    const fromDevice = client.messages.filter(({ topic }) => !topic.endsWith("/set"));
    expect(JSON.stringify(fromDevice)).not.toMatch(new RegExp(`hunter22|31337|\\b${broker.port}\\b`));
  });

  test("a value that is called set is no request", async () => {
    await client.until(`${base}/lab/knob/set`, '{"cmd":"turn","value":9}');
    expect(await ask("lab/knob/turn/value/set")).toBe(0);
    expect(await ask("lab/knob/set/set", "new")).toMatchObject({ value: "new" });
  });

  test("what is too large is refused with the limit, and the next request works", async () => {
    const tooLarge = { code: "too_large", message: expect.stringContaining("1024") };
    expect(await ask("lab/essay/set", "x".repeat(200_000))).toMatchObject({ ...tooLarge, path: "lab/essay" });
    expect(await ask(`lab/${"x".repeat(300)}/set`, "1")).toMatchObject(tooLarge);
    expect(await ask("lab/target/set", `22${" ".repeat(1022)}`)).toMatchObject({ value: 22 });
  });

  test("a flood is answered in order as far as there is room, and the loss is told", async () => {
    const runs = await http("GET", "lab/runs/value");
    const padded = `{}${" ".repeat(200)}`;
    await Promise.all(Array.from({ length: 300 }, () => client.publish(`${base}/lab/count/set`, padded)));
    const answers = () => client.on(`${base}/response`).map((text) => JSON.parse(text));
    const counts = () => answers().map(({ code, message }) => (code === "busy" ? Number(/\d+/.exec(message)) : 1));
    await expect.poll(() => counts().reduce((sum, count) => sum + count, 0), patience).toBe(300);
    expect(answers()).toContainEqual(expect.objectContaining({ code: "busy" }));
    const counted = answers().flatMap((answer) => answer.runs ?? []);
    expect(counted.length).toBeGreaterThan(10);
    expect(counted).toEqual(counted.map((_, index) => runs + 1 + index));
  });

  test("a burst of writes to one value ends on the newest, and each is answered or counted as skipped", async () => {
    const input = Array.from({ length: 1000 }, (_, index) => `${index + 1}\n`).join("");
    const target = ["-h", broker.host, "-p", String(broker.port), "-t", `${base}/lab/offset/set`];
    await execa("mosquitto_pub", [...target, "-l"], { input });
    const answers = () => client.on(`${base}/response`).map((text) => JSON.parse(text));
    const counts = () => answers().map(({ code, message }) => (code === "conflict" ? Number(/\d+/.exec(message)) : 1));
    await expect.poll(() => counts().reduce((sum, count) => sum + count, 0), patience).toBe(1000);
    expect(await http("GET", "lab/offset/value")).toBe(1000);
    await client.until(`${base}/lab/offset`, "1000");
  });

  test("any topic and payload get one answer in JSON", async () => {
    const names = ["lab", "hc1", "target", "slots", "0", "value", "mode", "set", "", "é", '"', "\\", "-"];
    const path = fc.array(fc.constantFrom(...names), { maxLength: 6 }).map((parts) => [...parts, "set"].join("/"));
    const envelope = fc.dictionary(fc.constantFrom("cmd", "value", "hc", "id", "device"), fc.jsonValue());
    const payload = fc.oneof(
      fc.uint8Array({ maxLength: 1100, size: "max" }).map((bytes) => Buffer.from(bytes)),
      fc.json(),
      envelope.map((members) => JSON.stringify(members)),
    );
    const cases = fc.sample(fc.tuple(path, payload), { seed: 6, numRuns: 80 });
    for (const [topic, bytes] of cases) await ask(topic, bytes);
    expect(await ask("lab/target/set", "23")).toMatchObject({ value: 23 });
    expect(client.on(`${base}/response`)).toHaveLength(cases.length + 1);
  });

  test("the commands in the manual work", async () => {
    const lines = commandsOf("docs/mqtt.md", "mosquitto_pub");
    expect(lines).toHaveLength(4);
    for (const line of lines) {
      const words = line
        .replace(/boiler/, base)
        .replace(/thermostat|heating/, "lab")
        .split(" ")
        .slice(1);
      const args = words.map((word) => word.replaceAll("'", ""));
      await execa("mosquitto_pub", ["-h", broker.host, "-p", String(broker.port), "-q", "1", ...args]);
    }
    const values = () => client.on(`${base}/response`).map((text) => JSON.parse(text).value);
    await expect.poll(values, patience).toEqual([22.5, 22.5, 19, "heat"]);
  });
}
