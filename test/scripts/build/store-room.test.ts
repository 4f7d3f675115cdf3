// What the build says of the room for settings.
import { join } from "node:path";
import { expect, test } from "vitest";
import { buildProject } from "../../../scripts/build/build.ts";
import { findStoreRoom } from "../../../scripts/build/store-room.ts";
import { readProject } from "../../../scripts/project/project.ts";
import { schemaFile } from "../../lib/harness/harness.ts";
import { makeFolder } from "../../support/folders.ts";

const ESP32 = "platform = espressif32\nboard = esp32dev\nframework = arduino";
const ESP8266 = "platform = espressif8266\nboard = d1_mini\nframework = arduino";
const script = (start: number, end: number, eeprom: number) =>
  Object.entries({ _FS_start: start, _FS_end: end, _EEPROM_start: eeprom })
    .map(([name, offset]) => `PROVIDE ( ${name} = 0x${(0x40200000 + offset).toString(16)} );\n`)
    .join("");
const project = (options: string, files: Record<string, string> = {}) =>
  readProject(makeFolder({ "platformio.ini": `[env:e]\n${options}\n`, ...files }), undefined);

test.each([
  ["esp32dev", ESP32, "", 9728],
  ["d1_mini", ESP8266, "", 12_288],
  ["a larger NVS", `${ESP32}\nboard_build.partitions = own`, "nvs,data,nvs,,24K\nfs,data,spiffs,,1M\n", 13_760],
  ["no filesystem", `${ESP32}\nboard_build.partitions = own`, "nvs,data,nvs,,0x5000\n", 4864],
  ["4m3m", `${ESP8266}\nboard_build.ldscript = own`, script(0x100000, 0x3fa000, 0x3fb000), 4088],
  ["1m64", `${ESP8266}\nboard_build.ldscript = own`, script(0xeb000, 0xfb000, 0xfb000), 6144],
])("the room with %s", (_, options, own, bytes) => {
  expect(findStoreRoom(project(options, { own })).bytes).toBe(bytes);
});

async function logOf(options: string, definition: string) {
  const lines: string[] = [];
  const built = project(options, { "src/modules/notes/schema.ts": schemaFile(definition) });
  await buildProject(built, { outDir: join(built.dir, "out"), goal: "headers", log: (line) => lines.push(line) });
  return lines.join("\n");
}
const pages = `config: z.object({ pages: z.array(utf8(998)).max(10).default([]), on: z.boolean().default(true) })`;

test("the build reports the most that the schemas can need, and warns when the board has less", async () => {
  expect(await logOf(ESP8266, `{ ${pages} }`)).toBe(
    "the settings need at most 10,042 of the 12,288 bytes that eagle.flash.4m1m.ld has for them",
  );
  expect((await logOf(ESP32, `{ keepOnReset: true, ${pages} }`)).split("\n")).toEqual([
    "warning: the settings can need 10,042 bytes, but default.csv has room for 9,728; a write past that gets 507",
    "  largest: notes/pages 10,014, notes/on 10",
    '  fix: lower their .max(), or make the partition "nvs" larger',
    "  past 4,864 bytes they need a mounted filesystem, so upload one",
    'warning: the settings of "notes" are too large to reserve room for',
    "  fix: move those by which the device is not reached to another module",
  ]);
  expect(await logOf(ESP32, "{ state: z.object({ n: z.int() }) }")).toBe("");
});
