import { beforeAll } from "vitest";
import { savedHistoryTests } from "./histories.ts";
import { savedItemTests } from "./items.ts";
import { buildLaterMeter, buildMeter } from "./meter.ts";
import { savedValueTests } from "./values.ts";

const programs = { first: "", later: "" };
beforeAll(async () => {
  [programs.first, programs.later] = await Promise.all([buildMeter(), buildLaterMeter()]);
});

savedValueTests(programs);
savedHistoryTests(programs);
savedItemTests(programs);
