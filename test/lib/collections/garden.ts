import { schemaFile } from "../harness/harness.ts";

export const gardenSchema = schemaFile(`{
  config: z.object({ master: ref("zones").optional(), paused: z.boolean().default(false) }),
  state: z.object({ seen: utf8(400) }),
  commands: { test: z.object({ zone: ref("zones") }), discover: z.object({ name: utf8(8) }), forget: z.object({ id: z.int() }),
    rename: z.object({ id: z.int(), name: utf8(24) }) },
  collections: {
    zones: collection({ max: 4, label: "name",
      config: z.object({ name: utf8(12).default("Zone"), pin: z.int().min(0).max(39).optional().meta({ needsRestart: true }),
        key: utf8(8).default("").meta({ secret: true }), soil: z.object({ dry: z.int().min(0).max(100).default(30) }).prefault({}) }).meta({ title: "Zone" }),
      state: z.object({ minutes: z.int(), soil: z.object({ now: z.number() }) }),
      commands: { run: z.object({ minutes: z.int().min(1).max(240) }), pulse: command({ slow: true }),
        valve: { probe: command({ result: z.object({ name: utf8(12) }) }) } } }),
    programs: collection({ max: 3, label: "title",
      config: z.object({ title: utf8(12), steps: z.array(z.object({ zone: ref("zones"), minutes: z.int().min(1).max(240) })).max(3).default([]) }) }),
  } }`);

// "/call/PATH" goes through Call, "/fields" lists the entities, "/keys" the secrets, and "/changes" what Changes has marked.
export const gardenCode = `#include <espalier/call.h>
#include <espalier/changes.h>
#include <espalier/modules/garden.h>
#include <espalier/text.h>
namespace espalier::modules::garden {
static Call call;
static Changes changes;
static bool isNoKey(const Field& field) { return !field.isSecret(); }
static struct : Module {
  Result setup() override {
    router().on(Method::Post | Method::Delete, "/call/*path", [](Request& request, Response& response) {
      request.method() == Method::Delete ? call.remove(request.param("path"), caller(), isNoKey)
                                         : call.write(request.param("path"), request.body(), caller(), isNoKey);
      call.writeAnswer(response.json(call.status()));
    });
    router().on(Method::Get, "/fields", [](Request&, Response& response) {
      Writer& out = response.begin(200, "text/plain");
      for (Field field = Field::root().find("garden/zones").nextEntity(); field.item(); field = field.nextEntity()) {
        field.writePath(out);
        field.writeLabel(out.put(' '));
        field.writeJson(out.put(' '), Role::Admin);
        const bool isFound = Field::root().find("garden/zones").contains(field) && field.item().contains(field);
        out.text(isFound && field.item().find("id").number() == field.id() ? "\\n" : " lost\\n");
      }
    });
    router().on(Method::Get, "/changes", [](Request&, Response& response) {
      Writer& out = response.begin(200, "text/plain");
      while (const Field field = changes.next()) {
        field.writePath(out);
        out.put(' ');
        changes.clear(field);
      }
    });
    router().on(Method::Get, "/keys", [](Request&, Response& response) {
      Writer& out = response.begin(200, "text/plain");
      for (auto& zone : zones) out.integer(zone.id).put('=').text(zone.config.key.view()).put(' ');
    });
    return changes.listen();
  }
  Result check(const Config& next) override {
    for (const auto& zone : next.zones) {
      if (zone.pin == 6) return Result::conflict("belongs to the flash").at(zone.pin);
    }
    return Result::ok();
  }
  void onChange() override {
    char text[400];
    BufferWriter out(text);
    if (changed(config.zones)) out.text("zones");
    if (changed(config.programs)) out.text("programs");
    for (auto& zone : zones) {
      if (changed(zone.config.pin)) out.text(" pin").integer(zone.id);
    }
    state.seen = out.view();
  }
  Result onZonesRun(ZonesItem& zone, const ZonesRunArgs& args) override {
    if (args.minutes == 99) return Result::invalid("is unlucky").at(args.minutes);
    zone.state.minutes = args.minutes;
    return Result::ok();
  }
  Result onZonesPulse(ZonesItem& zone) override { return zone.state.minutes++, Result::ok(); }
  Result onZonesValveProbe(ZonesItem& zone, ZonesValveProbeResult& result) override {
    result.name = zone.config.name;
    return Result::ok();
  }
  Result onTest(const TestArgs& args) override { return zones.find(args.zone)->state.soil.now = 1.5, Result::ok(); }
  Result onDiscover(const DiscoverArgs& args) override {
    ZonesConfig found;
    found.name = args.name;
    if (args.name == "wet") found.soil.dry = 101;
    return zones.add(found);
  }
  Result onForget(const ForgetArgs& args) override { return zones.remove(static_cast<uint32_t>(args.id)); }
  Result onRename(const RenameArgs& args) override {
    return zones.edit(static_cast<uint32_t>(args.id), [&](ZonesConfig& next) { next.name = args.name; });
  }
} instance;
}`;
