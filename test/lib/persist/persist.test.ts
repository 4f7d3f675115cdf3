import { beforeAll } from "vitest";
import { savedHistoryTests } from "./histories.ts";
import { buildLaterMeter, buildMeter } from "./meter.ts";
import { savedValueTests } from "./values.ts";

const programs = { first: "", later: "" };
beforeAll(async () => {
  [programs.first, programs.later] = await Promise.all([buildMeter(), buildLaterMeter()]);
});

savedValueTests(programs);
savedHistoryTests(programs);
