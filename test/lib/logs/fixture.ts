import { crc32 } from "node:zlib";
import { buildHarness, type Script, schemaFile } from "../harness/harness.ts";

export const KEEP = 5;

const modules = {
  "modules/garden/schema.ts": schemaFile(`{
    config: z.object({ level: z.int().default(0) }),
    commands: {
      add: command({ args: z.object({ count: z.int().default(1), from: z.int().default(0) }), result: z.object({ taken: z.int() }) }),
      note: z.object({ text: utf8(40), at: timestamp().default(null) }),
      many: z.object({ count: z.int() }),
      odd: z.object({}),
      clock: z.object({ now: z.int() }),
      restart: z.object({}),
      reset: z.object({}),
    },
    logs: {
      runs: log({ keep: ${KEEP}, entry: z.object({ n: z.int() }) }),
      notes: log({ keep: 300, access: "admin", entry: z.object({ text: utf8(40), at: timestamp() }) }),
      long: log({ keep: 400, entry: z.object({ n: z.int() }) }),
      mixed: log({ keep: 50, entry: z.object({
        litres: z.number().max(100),
        level: z.int().min(0).max(9).default(3).meta({ formerly: ["height", "depth"] }),
        name: z.string().max(3).default("?"),
        mode: z.enum(["off", "-on"]),
        days: weekdays().default([]),
        extra: z.boolean().optional(),
      }) }),
    },
  }`),
  "modules/garden/garden.cpp": `#include <espalier/modules/garden.h>
namespace espalier::modules::garden {
struct Roles final : Guard {
  void identify(std::string_view token, Caller& who) override {
    who.role = token == "guest" ? Role::Guest : token == "viewer" ? Role::Viewer : Role::Admin;
  }
  bool knowsHost(std::string_view) override { return true; }
  bool stateIsPublic() override { return true; }
  bool protects(std::string_view) override { return false; }
} roles;
struct Garden final : Module {
  Result setup() override { return setGuard(roles), Result::ok(); }
  Result onAdd(const AddArgs& args, AddResult& result) override {
    for (int64_t i = 0; i < args.count; i++) result.taken += runs.append({args.from + i});
    return {};
  }
  Result onMany(const ManyArgs& args) override {
    for (int64_t i = 1; i <= args.count; i++) long_.append({i});
    return {};
  }
  Result onNote(const NoteArgs& args) override { return notes.append({args.text, args.at}), Result::ok(); }
  Result onOdd() override {
    MixedEntry entry{};
    entry.litres = 21.3f;
    entry.name = "a\\xE9" "cdef";
    entry.mode = Mode::On;
    entry.days.add(Weekday::Tue);
    entry.extra = true;
    mixed.append(entry);
    entry = {};
    entry.litres = __builtin_nan("");
    entry.level = 10;
    mixed.append(entry);
    return {};
  }
  Result onClock(const ClockArgs& args) override { return setUnixTimeMs(args.now), Result::ok(); }
  Result onRestart() override { return restart(), Result::ok(); }
  Result onReset() override { return factoryReset(); }
} instance;
}`,
};

export const buildGarden = () => buildHarness(modules);

const hex = (text: string | Buffer) => crc32(text).toString(16).padStart(8, "0");

/** The names and the lines of files, as docs/logs.md gives them. */
export const fileOf = (log: string, letter: "a" | "b" | "c") => `/espalier-data-${hex(`garden/${log}`)}.${letter}`;
export const checked = (text: string) => `${text} ${hex(text)}\n`;
export const lineOf = (seq: number, entry: object, time = 0) => checked(`${seq} ${time} ${JSON.stringify(entry)}`);

export const call = (script: Script, command: string, args: object = {}) =>
  script.request("POST", `/api/garden/${command}`, args);

export const read = (script: Script, log: string, query: Record<string, string | number> = {}) =>
  script.get(
    `/api/garden/${log}`,
    Object.fromEntries(Object.entries(query).map(([name, value]) => [`?${name}`, `${value}`])),
  );

/** From `newest` down to `oldest`. */
export const countdown = (newest: number, oldest: number) =>
  Array.from({ length: Math.max(0, newest - oldest + 1) }, (_, index) => newest - index);
