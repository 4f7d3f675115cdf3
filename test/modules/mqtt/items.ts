import { expect, test } from "vitest";
import { patience } from "./broker.ts";
import { ask, base, client, http, id, plugCable, reconnected, save, untilConnection } from "./device.ts";

// Home Assistant 2026.12.2 accepts these payloads, and shows and sets the values through them.

/** The last payload on each topic that has not been cleared, by what the pattern captures. */
function kept(pattern: RegExp) {
  const last = new Map(client.messages.map(({ topic, text }) => [pattern.exec(topic)?.[1], text]));
  return Object.fromEntries([...last].filter(([key, text]) => key && text));
}

const values = () => kept(new RegExp(`^${base}/yard/(?!.*/set$)(.+)$`));
const entities = () => kept(new RegExp(`^homeassistant/\\w+/${id}/yard-([\\w-]+)/config$`));
const entity = (object: string) => JSON.parse(entities()[object] ?? "{}");
/** The ids of the zones that have an entity, and of those that have a value. */
const zonesKept = () =>
  [entities(), values()].map((all) =>
    [...new Set(Object.keys(all).flatMap((key) => /^zones.(\d+)/.exec(key)?.[1] ?? []))]
      .map(Number)
      .sort((a, b) => a - b),
  );
const untilZones = (...ids: number[]) => expect.poll(zonesKept, patience).toEqual([ids, ids]);
const setYard = async (yard: object) => expect(await http("PATCH", "config/yard", yard)).toHaveProperty("zones");
const lawns = [
  { id: 7, name: "Front lawn" },
  { id: 12, name: "Back" },
];

export function itemTests() {
  test("an item has topics under its id and entities under its label, and a rename changes only the name", async () => {
    await setYard({ zones: lawns });
    await expect.poll(values, patience).toEqual({
      litres: "0",
      favourite: "null",
      last: "null",
      zones: "[7,12]",
      vaults: "[]",
      ...Object.fromEntries(
        lawns.flatMap(({ id, name }) =>
          Object.entries({ name, minutes: "10", running: "false" }).map(([key, text]) => [`zones/${id}/${key}`, text]),
        ),
      ),
    });
    const objects = ["minutes", "name", "running", "stop"].flatMap((name) => [`zones-7-${name}`, `zones-12-${name}`]);
    await expect
      .poll(() => Object.keys(entities()).sort(), patience)
      .toEqual(["favourite", "last", "litres", ...objects].sort());
    const before = entity("zones-7-running");
    expect(before).toMatchObject({
      name: "Front lawn Running",
      unique_id: `${id}-yard-zones-7-running`,
      state_topic: `${base}/yard/zones/7/running`,
    });
    expect(entity("zones-12-stop")).toMatchObject({
      name: "Back Stop",
      command_topic: `${base}/yard/zones/12/stop/set`,
    });

    await ask("yard/zones/7/name/set", JSON.stringify(' The "é"\\\nbed\u00a0'));
    await expect.poll(() => entity("zones-7-running"), patience).toEqual({ ...before, name: 'The "é"\\ bed Running' });
    await ask("yard/zones/7/run/set", "5");
    await client.until(`${base}/yard/zones/7/running`, "true");
    expect(client.on(`homeassistant/binary_sensor/${id}/yard-zones-7-running/config`)).not.toContain("");
  });

  test("a removed item's entities and values go, also when the broker was away", async () => {
    const zones = Array.from({ length: 40 }, (_, index) => ({ id: index + 1 }));
    await setYard({ zones });
    await untilZones(...zones.map(({ id }) => id));
    await client.publish(`${base}/yard/zones/1/minutes/set`, "5", true);
    await client.until(`${base}/yard/zones/1/minutes`, "5");
    expect(await ask("yard/zones/1/set", "null")).toEqual({});
    await untilZones(...zones.slice(1).map(({ id }) => id));

    const from = client.messages.length;
    plugCable(false);
    await untilConnection("unreachable");
    await setYard({ zones: [{ id: 30 }, { id: 3 }] });
    plugCable(true);
    await reconnected(() => http("POST", "system/restart"));
    await untilZones(3, 30);
    // Home Assistant logs an error for the empty value of an entity that it still has.
    const cleared = client.messages
      .slice(from)
      .filter(({ topic, text }) => !text && topic.includes("yard"))
      .map(({ topic }) => topic.split("/")[0]);
    expect(cleared.lastIndexOf("homeassistant")).toBe(cleared.indexOf("home") - 1);
    expect(values().zones).toBe("[30,3]");
    expect(client.on(`${base}/yard/zones/3/minutes`)).not.toContain("");
    expect(client.on(`${base}/yard/zones/1/minutes/set`)).toEqual(["5"]);
  });

  test("as JSON, each item has a message of its own, which goes with it", async () => {
    await reconnected(() => save({ format: "json" }));
    await setYard({ zones: lawns });
    await ask("yard/zones/12/run/set", "5");
    const item = { id: 12, name: "Back", minutes: 10, key: { set: false }, running: true };
    await expect.poll(() => JSON.parse(values()["zones/12/values"] ?? "{}"), patience).toEqual(item);
    await expect.poll(() => JSON.parse(values().values), patience).toEqual({ litres: 0, favourite: null, last: 12 });
    await untilZones(7, 12);
    expect(entity("zones-7-minutes")).toMatchObject({
      state_topic: `${base}/yard/zones/7/values`,
      value_template: "{{ (value_json.get('minutes')) }}",
    });
    await ask("yard/zones/12/set", "null");
    await untilZones(7);
  });

  test("a reference is chosen by label, which stays text in templates, with the id where a label would not do", async () => {
    const names = ["Lawn", "Bed", "Bed", "None", "Bed (2)", "{{ 1 }}'\"\\"];
    await setYard({ zones: names.map((name, index) => ({ id: index + 1, name })), favourite: 2 });
    const options = ["Lawn", "Bed (2)", "Bed (3)", "None (4)", "Bed (2) (5)", "{{ 1 }}'\"\\"];
    await expect.poll(() => entity("favourite").options, patience).toEqual(options);
    const literals = [
      ...["'Lawn'", "'Bed (2)'", "'Bed (3)'", "'None (4)'"],
      ...[String.raw`'Bed \x282\x29 (5)'`, String.raw`'\x7b\x7b 1 \x7d\x7d\x27\x22\x5c'`],
    ];
    const toOption = `{{ {${literals.map((text, index) => `${index + 1}:${text}`)}}.get(value_json) }}`;
    expect(entity("favourite")).toMatchObject({
      value_template: toOption,
      command_template: `{{ {${literals.map((text, index) => `${text}:${index + 1}`)}}[value] }}`,
    });
    await expect.poll(() => entity("last").value_template, patience).toBe(toOption);
    // Home Assistant renders a value only when it arrives.
    await expect.poll(() => client.on(`${base}/yard/favourite`).slice(-2), patience).toEqual(["2", "2"]);

    const many = Array.from({ length: 40 }, (_, index) => ({ id: index + 1, name: `${"#".repeat(9)}${index}` }));
    await setYard({ zones: many });
    await expect.poll(() => entity("favourite").options, patience).toEqual(many.map(({ id }) => `${id}`));
    expect(entity("favourite")).toMatchObject({
      value_template: "{{ (value_json) }}",
      command_template: "{{ value }}",
    });
  });

  test("an item with a value that viewers cannot see is not added, replaced or removed, and that value not shown", async () => {
    await setYard({ vaults: [{ id: 4 }] });
    for (const [topic, payload] of [
      ["yard/vaults/set", "{}"],
      ["yard/vaults/4/set", '{"code":1}'],
      ["yard/vaults/4/set", "null"],
      ["yard/vaults/4/code/set", "1"],
      ["yard", '{"cmd":"vaults/4/code","value":1}'],
    ] as const)
      expect(await ask(topic, payload), `${topic} ${payload}`).toHaveProperty("code", "forbidden");
    for (const cmd of ["vaults", "vaults/4"])
      expect(await ask("yard", JSON.stringify({ cmd, value: { code: 1 } }))).toHaveProperty("code");
    expect(await http("GET", "yard/vaults")).toEqual([{ id: 4, open: false, code: 31337 }]);
    expect(await ask("yard/vaults/4/open/set", "on")).toMatchObject({ value: true });
    expect(await ask("yard/vaults/set")).toEqual([{ id: 4, open: true }]);
    await client.until(`${base}/yard/vaults/4/open`, "true");
    await reconnected(() => save({ format: "json" }));
    await client.until(`${base}/yard/vaults/4/values`, '{"id":4,"open":true}');
    expect(JSON.stringify(client.messages)).not.toContain("31337");
  });

  test("a burst of writes to items ends on the newest", async () => {
    await setYard({ zones: lawns });
    const writes = Array.from({ length: 200 }, (_, index) => [
      client.publish(`${base}/yard/zones/7/minutes/set`, `${index + 1}`),
      client.publish(`${base}/yard/zones/12/set`, `{"minutes":${index + 2}}`),
    ]);
    await Promise.all(writes.flat());
    await client.until(`${base}/yard/zones/7/minutes`, "200");
    await client.until(`${base}/yard/zones/12/minutes`, "201");
    expect(client.on(`${base}/response`).join()).not.toContain("busy");
  });

  test("after a factory reset, the entities and values of items go when the device is back at the broker", async () => {
    await setYard({ zones: lawns });
    await untilZones(7, 12);
    const { host, port } = await http("GET", "config/mqtt");
    await http("POST", "system/factoryReset");
    await expect.poll(() => http("GET", "mqtt/connection/value").catch(() => {}), patience).toBe("off");
    await expect
      .poll(() => http("PATCH", "config/mqtt", { host, port, base }).catch(() => {}), patience)
      .toHaveProperty("port");
    await untilZones();
  });
}
