import { describe } from "vitest";
import { connectionTests } from "./connection.ts";
import { useConnectedDevice } from "./device.ts";
import { discoveryTests } from "./discovery.ts";
import { itemTests } from "./items.ts";
import { requestTests } from "./requests.ts";
import { valueTests } from "./values.ts";

// One file, so that the simulator is built once.
useConnectedDevice();
describe("requests", requestTests);
describe("values", valueTests);
describe("the connection", connectionTests);
describe("Home Assistant", discoveryTests);
describe("items", itemTests);
