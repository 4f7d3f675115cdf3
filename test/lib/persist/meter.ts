// The firmware of the tests of `persist`, and a later version of it.
import { buildHarness, Script, schemaFile } from "../harness/harness.ts";

export const NOON = Date.parse("2026-06-10T10:00:00Z");

const code = (body: string) => `#include <espalier/device.h>
  #include <espalier/modules/m.h>
  #include <time.h>
  namespace espalier::modules::m {
  // The C library allocates when it reads the zone, which would count against the core.
  static const bool hasZone = (tzset(), true);
  static struct : Module {
    Result onClock(const ClockArgs& args) override { setUnixTimeMs(args.ms); return Result::ok(); }
    ${body}
  } instance;
  }`;

const first = {
  "modules/m/schema.ts": schemaFile(`{
    config: z.object({
      plain: z.int().default(0),
      dimmer: z.int().default(0).meta({ persist: 60 }),
      scene: z.int().default(0).meta({ persist: false }),
      fade: z.int().default(0),
      lamp: z.object({
        text: utf8(600).default(""),
        key: utf8(8).default("").meta({ secret: true }),
        blink: z.boolean().default(false).meta({ persist: false }),
      }).prefault({}).meta({ persist: true }),
    }),
    state: z.object({
      total: z.number().meta({ persist: 60 }),
      kept: z.object({
        count: z.int(),
        name: utf8(8).optional(),
        parts: z.array(z.object({ sum: z.number(), mode: z.enum(["low", "high"]) })).max(2),
      }).meta({ persist: true }),
      power: z.number().meta({ persist: 60, history: 6, historyInterval: 60 }),
      today: z.number().meta({ persist: 60, history: 5, historyInterval: 86400 }),
      loose: z.number(),
      atSetup: z.number(),
      told: z.int(),
    }),
    commands: {
      put: z.object({ total: z.number().optional(), power: z.number().optional(), today: z.number().optional() }),
      fill: z.object({}),
      spoil: z.object({}),
      clock: z.object({ ms: z.int().min(0).max(9e15) }),
      restart: z.object({}),
      save: z.object({}),
      reset: z.object({}),
    } }`),
  "factory.yaml": "g:\n  zones:\n    - name: Lawn\n",
  "modules/g/schema.ts": schemaFile(`{ collections: { zones: collection({
    max: 3,
    config: z.object({
      name: utf8(8).default(""),
      level: z.int().default(0).meta({ persist: 60 }),
      boost: z.boolean().default(false).meta({ persist: false }),
    }),
    state: z.object({
      flow: z.number().meta({ history: 3, historyInterval: 60 }),
      used: z.object({ litres: z.number().meta({ history: 4, historyInterval: 60 }) }).meta({ persist: 60 }),
    }),
    commands: { pour: z.object({ litres: z.number() }) } }) } }`),
  "modules/g/g.cpp": `#include <espalier/modules/g.h>
    namespace espalier::modules::g {
    static struct : Module {
      Result onZonesPour(ZonesItem& zone, const ZonesPourArgs& args) override {
        zone.state.used.litres += zone.state.flow = args.litres;
        return Result::ok();
      }
    } instance;
    }`,
  "modules/m/m.cpp": code(`
    Result setup() override { state.atSetup = state.total; return Result::ok(); }
    void onChange() override { state.told += changed(config.dimmer) + changed(config.scene); }
    Result onPut(const PutArgs& args) override {
      if (args.total) state.loose = state.total = *args.total;
      if (args.power) state.power = *args.power;
      if (args.today) state.today = *args.today;
      return Result::ok();
    }
    Result onFill() override {
      state.kept.count = 300;
      state.kept.name = "a\\"\\n";
      state.kept.parts.push({__builtin_nan(""), {}});
      state.kept.parts.push({2.5, Mode::High});
      return Result::ok();
    }
    Result onSpoil() override { state.total = __builtin_nan(""); return Result::ok(); }
    Result onRestart() override { restart(); return Result::ok(); }
    Result onSave() override { return saveNow(); }
    Result onReset() override { return factoryReset(); }`),
};

const second = {
  "modules/m/schema.ts": schemaFile(`{
    config: z.object({ dimmer: z.int().default(0), fade: z.int().default(0).meta({ persist: false }) }),
    state: z.object({
      sum: z.number().meta({ persist: 60, formerly: "total" }),
      kept: z.object({ count: z.int().min(1).max(99).meta({ persist: true }), name: utf8(8).optional() }),
      load: z.number().meta({ persist: 60, history: 3, historyInterval: 60, formerly: "power" }),
      today: z.number().meta({ persist: 60, history: 5, historyInterval: 3600 }),
    }),
    commands: { clock: z.object({ ms: z.int().min(0).max(9e15) }) } }`),
  "modules/m/m.cpp": code(""),
};

/** A script with the words of these tests. */
export class Meter extends Script {
  private readonly inboxes = new Map<number, ReturnType<Script["received"]>[]>();
  private visits = 0;

  call(command: string, args: object = {}) {
    this.request("POST", `/api/m/${command}`, args);
    return this;
  }

  set(settings: object) {
    return this.request("PATCH", "/api/config/m", settings);
  }

  /** Lets the time pass, with a turn of loop() at the start, after each step, and so at the end. */
  wait(seconds: number, step = 1) {
    return this.do("loop", seconds / step, step * 1000).do("loop", 1, 0);
  }

  /** Cuts the power, sets the clock after the start, and lets a second pass. */
  restartAt(ms: number) {
    return this.restart().call("clock", { ms }).wait(1);
  }

  /** Removes the factory file's item, and so its history. */
  withoutZones() {
    this.restart().request("DELETE", "/api/g/zones/1");
    return this;
  }

  values() {
    return this.get("/api/m");
  }

  /** What a client of /ws has of a history: a new client, or the one with this id, which stays. */
  history(path: string, stays?: number) {
    const client = stays ?? 2 + (this.visits++ % 6);
    if (!this.inboxes.has(client)) this.do("join", client);
    const inbox = [...(this.inboxes.get(client) ?? []), this.do("loop", 24, 0).received(client)];
    if (stays) this.inboxes.set(client, inbox);
    else this.do("leave", client);
    return (): { samples: (number | null)[]; age?: number } =>
      inbox
        .flatMap(({ value }) => value.messages)
        .filter((message) => message.type === "history" && message.path === path)
        .reduce(
          (known, { samples, size, age, replace }) => ({
            samples: [...(replace ? [] : known.samples), ...samples].slice(-size),
            age,
          }),
          { samples: [] },
        );
  }
}

export const buildMeter = () => buildHarness(first);
export const buildLaterMeter = () => buildHarness(second);
