// The tests of MQTT and of all transports run the same firmware, so that ccache has it compiled once.
export const labModules = "system,auth,network,mqtt,console,lab,yard";

// A module with a value or a command of every kind.
export const labFiles = {
  "src/modules/lab/schema.ts": `
    import { command, defineModule, timeOfDay, timestamp, utf8, weekdays, z } from "espalier/schema";
    const circuit = z.object({ target: z.number().min(5).max(30).default(20).meta({ unit: "°C", step: 0.5 }) });
    export default defineModule({
      config: z.object({
        target: z.number().min(5).max(30).default(21).meta({ title: 'Say "when", é', unit: "°C", step: 0.5 }),
        mode: z.enum(["off", "heat", "null", 'a,"b"']).default("off"),
        lamp: z.boolean().default(false),
        note: z.string().max(20).default("hello"),
        essay: utf8(900).nullable().default(""),
        "fan-speed": z.int().min(0).max(3).optional(),
        offset: z.number().default(0).meta({ step: 0.0001 }),
        only: z.int().min(7).max(7).default(7),
        baud: z.literal([9600, 115200]).default(9600),
        key: z.string().max(16).default("").meta({ secret: true }),
        pin: z.int().min(0).max(99999).default(31337).meta({ access: "admin" }),
        quiet: z.boolean().default(false).meta({ hidden: true }),
        doors: z.array(z.object({ name: utf8(8), code: z.uint32().default(31337).meta({ access: "admin" }) })).max(2).default([{ name: "front", code: 31337 }]),
        slots: z.array(z.int().min(0).max(23)).max(3).default([6]),
        start: timeOfDay().default("06:00"),
        days: weekdays().default(["mon"]),
        until: timestamp().default(null),
        hc1: circuit.prefault({}).meta({ title: "Radiators" }),
        hc2: circuit.prefault({}),
        knob: z.object({ set: utf8(40).default('{"cmd":"turn","value":9}'), turn: z.int().min(0).max(9).default(0) }).prefault({}),
      }),
      state: z.object({
        runs: z.uint32(),
        ticks: z.uint32(),
        temperature: z.number().optional().meta({ unit: "°C", step: 0.1 }),
        energy: z.number().meta({ unit: "kWh" }),
        stored: z.number().meta({ unit: "kWh", deviceClass: "energy_storage" }),
        humidity: z.number().meta({ unit: "%", deviceClass: "humidity" }),
        pulses: z.uint32().meta({ stateClass: "total_increasing" }),
        open: z.boolean().meta({ deviceClass: "door" }),
        phase: z.enum(["idle", "busy"]),
        items: z.enum(["low", "high"]).optional(),
        story: utf8(4096),
        since: timestamp(),
      }),
      commands: {
        count: command({ result: z.object({ runs: z.uint32() }) }),
        greet: command({ hidden: true, result: z.object({ greeting: utf8(8) }) }),
        add: command({ args: z.object({ a: z.int().min(0).max(9), b: z.int().min(0).max(9) }), result: z.object({ sum: z.int() }) }),
        measure: z.object({ degrees: z.number() }),
        tell: z.object({ bytes: z.int().min(0).max(4096) }),
        tick: z.object({ times: z.int().min(0).max(100000) }),
        slow: command({ hidden: true, result: z.object({ asked: z.uint32() }) }),
        mint: command({ result: z.object({ token: utf8(8).meta({ access: "admin" }) }) }),
      },
    });`,
  "src/modules/lab/lab.cpp": `
    #include <espalier/modules/lab.h>
    #include <string>
    using namespace espalier::modules::lab;
    class Lab final : public Module {
      void loop() override { if (ticksLeft_) { ticksLeft_--; state.ticks++; } }
      Result onCount(CountResult& result) override { result.runs = ++state.runs; return Result::ok(); }
      Result onGreet(GreetResult& result) override { result.greeting = "hello"; return Result::ok(); }
      Result onAdd(const AddArgs& args, AddResult& result) override {
        result.sum = args.a + args.b;
        return result.sum > 9 ? Result::conflict("the sum has two digits") : Result::ok();
      }
      Result onMeasure(const MeasureArgs& args) override { state.temperature = args.degrees; return Result::ok(); }
      Result onTell(const TellArgs& args) override { state.story = std::string(args.bytes, 'x'); return Result::ok(); }
      Result onTick(const TickArgs& args) override { state.ticks = 0; ticksLeft_ = args.times; return Result::ok(); }
      Result onSlow(SlowResult& result) override { result.asked = ++asked_; return asked_ % 5 ? Result::later() : Result::ok(); }
      Result onMint(MintResult& result) override { result.token = "hunter22"; return Result::ok(); }
      uint32_t ticksLeft_ = 0, asked_ = 0;
    };
    static Lab lab;`,
  "src/modules/yard/schema.ts": `
    import { collection, command, defineModule, ref, utf8, z } from "espalier/schema";
    export default defineModule({
      config: z.object({ favourite: ref("zones").nullable().default(null) }),
      state: z.object({ litres: z.number(), last: ref("zones").nullable() }),
      collections: {
        zones: collection({
          max: 40,
          label: "name",
          config: z.object({
            name: utf8(24).default("Zone"),
            minutes: z.int().min(1).max(240).default(10),
            key: utf8(16).default("").meta({ secret: true }),
          }),
          state: z.object({ running: z.boolean() }),
          commands: {
            run: command({ args: z.object({ minutes: z.int().min(1).max(240) }), result: z.object({ zone: z.int() }) }),
            stop: command({}),
          },
        }),
        vaults: collection({
          max: 2,
          config: z.object({ open: z.boolean().default(false), code: z.uint32().default(31337).meta({ access: "admin" }) }),
        }),
      },
    });`,
  "src/modules/yard/yard.cpp": `
    #include <espalier/modules/yard.h>
    using namespace espalier::modules::yard;
    class Yard final : public Module {
      Result onZonesRun(ZonesItem& zone, const ZonesRunArgs&, ZonesRunResult& result) override {
        zone.state.running = true;
        state.last = zone.id;
        result.zone = zone.id;
        return Result::ok();
      }
      Result onZonesStop(ZonesItem& zone) override { zone.state.running = false; return Result::ok(); }
    };
    static Yard yard;`,
};
