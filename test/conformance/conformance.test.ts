// What every port must do, over the network alone. ESPALIER_URL names a device with the starter firmware.
// It is one test file, because test files run at the same time and would share that device.
import { afterAll, beforeAll, beforeEach, describe } from "vitest";
import { makeFolder } from "../support/folders.ts";
import { copyStarter, startSimulator } from "../support/simulator.ts";
import { bodies } from "./bodies.ts";
import { clients } from "./clients.ts";
import { Device } from "./device.ts";
import { entities } from "./entities.ts";
import { live } from "./live.ts";
import { underLoad } from "./load.ts";
import { origins } from "./origins.ts";
import { replies } from "./replies.ts";
import { routing } from "./routing.ts";
import { sampleApp } from "./sample-app.ts";
import { settings } from "./settings.ts";
import { baseline, writablePart } from "./starter.ts";
import { staticFiles } from "./static-files.ts";

const given = process.env.ESPALIER_URL?.trim();

function addressOf(text: string) {
  const url = text.includes("://") ? text : `http://${text}`;
  if (URL.canParse(url) && new URL(url).protocol === "http:") return new URL(url).origin;
  throw new Error(`ESPALIER_URL is "${text}"; give an address such as http://192.168.4.1`);
}

async function simulate(assets: string) {
  return (await startSimulator(copyStarter(), ["--web", makeFolder(sampleApp), "--assets", assets])).url;
}

describe.each(given ? [given] : ["littlefs", "embed"])("%s", (target) => {
  const device = new Device();
  let found: object | undefined;

  beforeAll(async () => {
    device.url = given ? addressOf(given) : await simulate(target);
    const config = await device.read("/api/config");
    if (!config?.thermostat || !config.heating) {
      throw new Error(`${device.url} lacks the thermostat or the heating module; flash the starter firmware`);
    }
    device.modules = Object.keys(config);
    device.hadSecret = config.thermostat.apiKey.set;
    found = writablePart(device, config);
  });
  beforeEach(() => device.change(writablePart(device, baseline)));
  afterAll(() => found && device.change(found));

  describe("static files", () => staticFiles(device));
  describe("routing", () => routing(device));
  describe("settings", () => settings(device));
  describe("entities", () => entities(device));
  describe("origins", () => origins(device));
  describe("bodies", () => bodies(device));
  describe("replies", () => replies(device));
  describe("several clients", () => clients(device));
  describe("/ws", () => live(device));
  describe("under load", () => underLoad(device));
});
