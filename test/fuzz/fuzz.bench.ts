import { beforeAll, test } from "vitest";
import { report } from "../bench/figures.ts";
import { buildFuzzer, fuzz, targets } from "./fuzzer.ts";

const seconds = Number(process.env.FUZZ_SECONDS ?? 10);

let program: string;
beforeAll(async () => {
  program = await buildFuzzer();
});

test.for(Object.keys(targets))("fuzzing %s", { timeout: 0 }, async (name) => {
  const { inputs, edges } = await fuzz(program, name, `-max_total_time=${seconds}`);
  report(`inputs to ${name} in ${seconds} s without a fault, over ${edges} edges`, inputs);
});
