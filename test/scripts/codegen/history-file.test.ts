import { expect, test } from "vitest";
import { judgeRoom } from "../../../scripts/build/recorded-room.ts";
import { historyFilesOf } from "../../../scripts/codegen/history-file.ts";
import { collection, type FieldMeta, z } from "../../../scripts/schema/index.ts";
import { readModule } from "../../../scripts/schema/read-module.ts";

const moduleWith = (meta: FieldMeta) => {
  const zones = collection({ max: 16, state: z.object({ litres: z.number().meta(meta) }) });
  return readModule("garden", { collections: { zones } }, "schema.ts");
};

test("only a saved history asks for a filesystem, and the build warns when it may outgrow that", () => {
  const modules = [{ history: 30 }, { persist: 60 }, { history: 30, persist: 60 }, { history: 1000, persist: 60 }].map(
    moduleWith,
  );
  expect(modules.map(({ needs }) => needs.filesystem)).toEqual([undefined, undefined, true, true]);
  const [unsaved, , small, large] = modules.map((module) => historyFilesOf([module]));
  const region = { label: "spiffs", offset: 0, size: 0x40000, blockSize: 4096 };
  expect([unsaved, judgeRoom(small, region), judgeRoom(large, region)]).toEqual([
    [],
    { fits: true, text: expect.stringMatching(/^histories take at most/) },
    { fits: false, text: expect.stringMatching(/the histories may need.*lower keep or history/s) },
  ]);
});
