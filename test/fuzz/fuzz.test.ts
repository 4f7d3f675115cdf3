import { beforeAll, describe, expect, test } from "vitest";
import { findClang } from "../support/programs.js";
import { buildFuzzer, fuzz, targets } from "./fuzzer.ts";

const RUNS = 3000;

describe.skipIf(!findClang())("under the sanitizers", () => {
  let program: string;
  beforeAll(async () => {
    program = await buildFuzzer();
  });

  test.for(Object.keys(targets))("no mutated input breaks %s", async (name) => {
    const { inputs, edges } = await fuzz(program, name, `-runs=${RUNS}`);
    expect(inputs).toBe(RUNS);
    expect(edges).toBeGreaterThan(20);
  });
});
