import { join } from "node:path";
import { execa } from "execa";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ModuleSearch } from "../../../scripts/schema/module-search.ts";
import { packageRoot } from "../../../scripts/system/package-root.ts";
import { makeFolder } from "../../support/folders.ts";
import { buildHarness, replies, schemaFile } from "../harness/harness.ts";
import * as xtensa from "./toolchain.js";

const HEAP = /alloc|^_?free|str(n?)dup|^_Z(n[wa]|d[la])|^__cxa_(?!pure_virtual)|^_ZSt.*throw|_Unwind/;

describe.skipIf(!xtensa.isInstalled)("with Debian's compiler for the ESP8266's processor", () => {
  const dir = makeFolder();
  const core = () => [xtensa.joined(join(dir, "core.cpp"), xtensa.coreSources())];

  test("the core, the built-in modules and their generated code use no heap symbol", async () => {
    const modules = new ModuleSearch(join(packageRoot, "src")).modules.filter(({ builtIn }) => builtIn);
    const names = modules.map(({ name }) => name);
    const { sources, includeDirs } = await xtensa.generate(join(dir, "all"), names);
    const units = modules.map((module) =>
      xtensa.joined(join(dir, `${module.name}.cpp`), xtensa.hardwareFreeIn(module.dir)),
    );
    const imports = await xtensa.importsOf([
      ...(await xtensa.compile(core(), dir)),
      ...(await xtensa.compile([...sources, ...units], dir, includeDirs)),
    ]);
    expect(imports).toContain("memcpy");
    expect(imports.filter((name) => HEAP.test(name))).toEqual([]);
  });

  test("that check sees new, delete and malloc", async () => {
    const source = "#include <stdlib.h>\nvoid* f(int* p) { delete p; return p ? new int[2] : malloc(1); }\n";
    const sample = await xtensa.compile([join(makeFolder({ "heap.cpp": source }), "heap.cpp")], dir);
    expect((await xtensa.importsOf(sample)).filter((name) => HEAP.test(name))).toHaveLength(3);
  });

  test("a firmware links nothing of the features that its schemas do not use", async () => {
    const { sources, includeDirs } = await xtensa.generate(join(dir, "plain"), ["thermostat"]);
    const own = await xtensa.compile([...xtensa.portSources, ...sources], join(dir, "plain"), includeDirs);
    await xtensa.link(join(dir, "plain.elf"), own, await xtensa.compile(core(), join(dir, "plain"), includeDirs));
    const { stdout } = await execa("xtensa-lx106-elf-nm", ["--demangle", join(dir, "plain.elf")]);
    expect(stdout).toContain("core::Transaction::finishCall");
    expect(
      stdout.match(/ItemList|offsetInSlot|References|item_secrets::|logs::|persist::|checkPins|checkFlags/g),
    ).toBeNull();
  });

  test("in QEMU, the core gives the answers that it gives on this computer", async () => {
    const files = {
      "modules/mix/schema.ts": schemaFile(`{ config: z.object({
        flag: z.boolean().default(false), real: z.number().default(0.1), small: z.float32().default(1),
        step: z.number().multipleOf(0.1).default(0), big: z.int().default(0), byte: z.int().min(-9).max(9).default(0),
        text: z.string().max(6).regex(/^[^x]*$/).default("é"), kind: z.enum(["a", "b"]).default("a"),
        list: z.array(z.object({ on: z.boolean(), at: z.number().nullable() })).max(2).default([]) }),
        collections: { items: collection({ max: 3, label: "name", state: z.object({ level: z.number() }),
          config: z.object({ name: utf8(5).default(""), next: ref("items").optional(), real: z.number().default(1) }) }) } }`),
      "web/index.html": "<p>Hello",
    };
    const number = fc.oneof(
      fc.double({ noNaN: true, noDefaultInfinity: true }),
      fc.maxSafeInteger(),
      fc.nat(99).map((n) => n / 10),
    );
    const item = fc.record({ on: fc.boolean(), at: fc.option(number) });
    const value = fc.oneof(
      number,
      number,
      fc.boolean(),
      fc.string({ unit: "grapheme", maxLength: 7 }),
      fc.array(item, { maxLength: 3 }),
    );
    const name = fc.constantFrom("flag", "real", "small", "step", "big", "byte", "text", "kind", "list");
    const requests = fc
      .sample(fc.tuple(name, value), { seed: 106, numRuns: 200 })
      .flatMap(([key, given]): [string, string, string][] => [
        ["PATCH", "/api/config/mix", JSON.stringify({ [key]: given })],
        ["POST", "/api/mix", JSON.stringify({ cmd: key, value: given })],
      ]);
    requests.push(
      ["POST", "/api/mix/items", '{"real":0.3}'],
      ["PATCH", "/api/config/mix", '{"items":[{"id":300,"name":"é","next":1},{"id":1}]}'],
      ["DELETE", "/api/mix/items/1", ""],
    );
    for (const path of ["/", "/api/schema", "/api/mix/entities", "/api/none"]) requests.push(["GET", path, ""]);

    const project = makeFolder(files);
    const built = await xtensa.generate(join(dir, "mix"), ["mix"], { sourceDir: project, web: join(project, "web") });
    const own = await xtensa.compile([...xtensa.portSources, ...built.sources], join(dir, "mix"), built.includeDirs);
    // With the generated headers, as in a firmware, so that it needs no port for what the schema does not use.
    await xtensa.link(join(dir, "mix.elf"), own, await xtensa.compile(core(), join(dir, "mix"), built.includeDirs));
    const answers = await xtensa.run(xtensa.inQemu(join(dir, "mix.elf")), requests);

    const brief = ({ status, text }: { status: number; text?: string }) => [status, text];
    expect(answers.map(brief)).toEqual(replies(await buildHarness(files), ...requests).map(brief));
    expect(answers.filter(({ status }) => status === 200).length).toBeGreaterThan(80);
  });
});
