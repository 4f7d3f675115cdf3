import { describe } from "vitest";
import { applying } from "./applying.ts";
import { buildOnce } from "./devices.ts";
import { items } from "./items.ts";
import { reading } from "./reading.ts";
import { single } from "./single.ts";

// One file, so that the firmware is built once.
buildOnce();
describe("info, call, upload and update", single);
describe("dump, diff and apply", applying);
describe("a fleet file", reading);
describe("collections", items);
