import { expect, test } from "vitest";
import { patience } from "./broker.ts";
import { ask, base, client, id, reconnected, save } from "./device.ts";

// Home Assistant 2026.12.2 accepts these payloads, and shows and sets the values through them.

/** What the broker keeps for Home Assistant, by "component/object". */
function announced(prefix = "homeassistant") {
  const pattern = new RegExp(`^${prefix}/(\\w+)/${id}/([\\w-]+)/config$`);
  const last = new Map(client.messages.map(({ topic, text }) => [topic, text]));
  return Object.fromEntries(
    [...last].flatMap(([topic, text]) =>
      text && pattern.test(topic) ? [[topic.replace(pattern, "$1/$2"), JSON.parse(text)]] : [],
    ),
  );
}

const entities = [
  "binary_sensor/lab-open binary_sensor/network-portal",
  "button/lab-count button/system-restart",
  "datetime/lab-until",
  "number/lab-fan--speed number/lab-hc1-target number/lab-hc2-target number/lab-knob-turn number/lab-offset",
  "number/lab-target select/lab-baud select/lab-mode select/yard-favourite",
  "sensor/lab-energy sensor/lab-humidity sensor/lab-items sensor/lab-phase sensor/lab-pulses sensor/lab-runs",
  "sensor/lab-since sensor/lab-stored sensor/lab-story sensor/lab-temperature sensor/lab-ticks",
  "sensor/network-connection sensor/network-name sensor/network-signal sensor/network-url",
  "sensor/yard-last sensor/yard-litres",
  "switch/lab-lamp text/lab-days text/lab-essay text/lab-knob-set text/lab-note text/system-name time/lab-start",
].flatMap((line) => line.split(" "));

const untilAnnounced = (expected = entities, prefix?: string) =>
  expect.poll(() => Object.keys(announced(prefix)).sort(), patience).toEqual(expected);

export function discoveryTests() {
  test("values and commands become entities with their limits, units and classes", async () => {
    await untilAnnounced();
    const found = announced();
    expect(found["number/lab-target"]).toEqual({
      name: 'Lab Say "when", é',
      unique_id: `${id}-lab-target`,
      availability_topic: `${base}/status`,
      state_topic: `${base}/lab/target`,
      value_template: "{{ (value_json) }}",
      command_topic: `${base}/lab/target/set`,
      min: 5,
      max: 30,
      step: 0.5,
      device_class: "temperature",
      unit_of_measurement: "°C",
      device: {
        identifiers: [id],
        name: expect.any(String),
        model: expect.any(String),
        sw_version: expect.any(String),
      },
      origin: { name: "Espalier" },
    });
    const asDate = { value_template: "{{ (value_json) | multiply(0.001, None) | timestamp_utc(None) }}" };
    const quoting = { command_template: "{{ value | to_json }}" };
    expect(found).toMatchObject({
      "number/lab-hc1-target": { name: "Lab Radiators Target" },
      "number/lab-offset": { min: -1e15, max: 1e15, step: 0.001 },
      "select/lab-mode": { options: ["off", "heat", "null", 'a,"b"'], value_template: "{{ (value) }}", ...quoting },
      "select/lab-baud": { options: ["9600", "115200"] },
      "switch/lab-lamp": { state_on: "True", state_off: "False" },
      "text/lab-note": { max: 20, ...quoting },
      // It would show a missing text as "None", and keep the old one in place of one that is too long.
      "text/lab-essay": {
        max: 255,
        value_template:
          "{{ (None if value == 'null' else value) | default('', true) | string | truncate(255, true, '', 0) }}",
      },
      "time/lab-start": { value_template: "{{ (value) }}", command_template: "{{ (value | string)[:5] }}" },
      "text/lab-days": { max: 255, value_template: expect.stringContaining("| join(',')"), ...quoting },
      "datetime/lab-until": { ...asDate, command_template: "{{ (as_timestamp(value) * 1000) | round }}" },
      "sensor/lab-since": { ...asDate, device_class: "timestamp" },
      "button/system-restart": { payload_press: "{}", entity_category: "config" },
      "binary_sensor/lab-open": { device_class: "door", payload_on: "True", payload_off: "False" },
      "sensor/lab-temperature": {
        device_class: "temperature",
        state_class: "measurement",
        suggested_display_precision: 1,
      },
      "sensor/lab-energy": { device_class: "energy", state_class: "total_increasing" },
      "sensor/lab-stored": { device_class: "energy_storage", state_class: "measurement" },
      "sensor/lab-humidity": { device_class: "humidity", unit_of_measurement: "%" },
      "sensor/lab-pulses": { state_class: "total_increasing" },
      "sensor/lab-items": { device_class: "enum", value_template: "{{ (None if value == 'null' else value) }}" },
      "sensor/network-signal": { device_class: "signal_strength", entity_category: "diagnostic" },
    });
    expect(found["sensor/lab-runs"]).not.toHaveProperty("state_class");

    await reconnected(() => save({ format: "json" }));
    await expect
      .poll(() => announced()["number/lab-hc1-target"], patience)
      .toMatchObject({
        state_topic: `${base}/lab/values`,
        value_template: "{{ (value_json.get('hc1').get('target')) }}",
      });
  });

  test("entities and values are sent again when Home Assistant starts, and entities when the name changes", async () => {
    await untilAnnounced();
    const topic = `homeassistant/switch/${id}/lab-lamp/config`;
    await client.publish("homeassistant/status", "offline");
    await client.publish("homeassistant/status", "online");
    await expect.poll(() => [client.on(topic).length, client.on(`${base}/lab/lamp`).length], patience).toEqual([2, 2]);
    await ask("system/name/set", 'The "cellar"');
    await expect.poll(() => announced()["switch/lab-lamp"].device.name, patience).toBe('The "cellar"');
  });

  test("entities of an earlier firmware are removed after a restart, however many, and nobody else's", async () => {
    await untilAnnounced();
    const gone = Array.from({ length: 300 }, (_, index) => `sensor/${id}/old-value${index}`);
    const odd = [
      "lab-target",
      "lab-key",
      "lab-pin",
      "lab",
      "lab-",
      "-",
      "--",
      "lab-slots-0",
      "lab-Runs",
      "x".repeat(60),
    ];
    const planted = [...gone, ...odd.map((object) => `sensor/${id}/${object}`), `number/${id}/lab-fan-speed`];
    const spared = [`climate/${id}/by-hand`, "sensor/other-device/old-value1"];
    await Promise.all(
      [...planted, ...spared].map((path) => client.publish(`homeassistant/${path}/config`, "{}", true)),
    );
    await reconnected(() => ask("system/restart/set", "{}"));
    await untilAnnounced([...entities, "climate/by-hand"].sort());
    for (const path of spared) expect(client.on(`homeassistant/${path}/config`)).toEqual(["{}"]);
    expect(client.on(`homeassistant/number/${id}/lab-fan--speed/config`)).not.toContain("");
  });

  test("entities move with the prefix, and go when discovery is turned off", async () => {
    await untilAnnounced();
    await save({ discoveryPrefix: "assistant" });
    await untilAnnounced(entities, "assistant");
    await untilAnnounced([]);
    await save({ discovery: false });
    await untilAnnounced([], "assistant");
  });
}
