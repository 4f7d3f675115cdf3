#include "info.h"

#include "../chip.h"
#include "../device.h"
#include "../logs/reports.h"
#include "../port.h"
#include "../schema/marks.h"
#include "../storage/persist.h"
#include "../storage/settings.h"
#include "../storage/store.h"
#include "lifecycle.h"

namespace espalier {
namespace {

const char* givenName = nullptr;

}  // namespace

void setDeviceName(const char* name) { givenName = name; }
Text deviceName() { return Text(givenName).empty() ? core::schema.name : givenName; }

namespace core {
namespace {

constexpr size_t kMaxRejectedListed = 16;

void writeStorage(Writer& out, Role role) {
  const store::Health health = store::health();
  out.text(ESPALIER_TEXT("{\"status\":"));
  out.quoted(health == store::Health::Ok     ? ESPALIER_TEXT("ok")
             : health == store::Health::Lost ? ESPALIER_TEXT("lost")
                                             : ESPALIER_TEXT("recovered"));
  out.text(ESPALIER_TEXT(",\"used\":")).integer(static_cast<int64_t>(store::used()));
  out.text(ESPALIER_TEXT(",\"size\":")).integer(static_cast<int64_t>(store::size()));
  out.text(ESPALIER_TEXT(",\"damagedCopy\":")).boolean(store::hasDamagedCopy());
  if (persist::isInUse() && persist::isFailing()) out.text(ESPALIER_TEXT(",\"unsaved\":true"));
  out.text(ESPALIER_TEXT(",\"rejected\":["));
  size_t listed = 0;
  for (size_t mark = 0; mark < markCount() && listed < kMaxRejectedListed; mark++) {
    if (!(schema.notes[mark] & (kRejected | kRefused))) continue;
    const ValueRef setting = valueWith(mark);
    if (!mayRead(*setting.field, role) || !setting.exists()) continue;
    if (listed++) out.put(',');
    writePath(out.put('"'), *setting.field, setting.offset);
    out.put('"');
  }
  out.put(']').put('}');
}

}  // namespace

void writeInfo(Writer& out, Role role) {
  out.text(ESPALIER_TEXT("{\"name\":")).quoted(deviceName());
  out.text(ESPALIER_TEXT(",\"version\":")).quoted(schema.version);
  out.text(ESPALIER_TEXT(",\"chip\":")).quoted(chipModel());
  out.text(ESPALIER_TEXT(",\"uptime\":")).integer(static_cast<int64_t>(port::uptimeMs() / 1000));
  out.text(ESPALIER_TEXT(",\"memory\":{\"free\":")).integer(freeMemory());
  out.text(ESPALIER_TEXT(",\"largestBlock\":")).integer(largestFreeBlock());
  out.text(ESPALIER_TEXT("},\"schemaHash\":")).quoted(schema.hash);
  out.text(ESPALIER_TEXT(",\"role\":"));
  out.quoted(role == Role::Admin    ? ESPALIER_TEXT("admin")
             : role == Role::Viewer ? ESPALIER_TEXT("viewer")
                                    : ESPALIER_TEXT("guest"));
  out.text(ESPALIER_TEXT(",\"restartNeeded\":")).boolean(settings::restartNeeded());
  writeStorage(out.text(ESPALIER_TEXT(",\"storage\":")), role);
  if (hasLogs()) logs::writeInfo(out, role);
  out.text(ESPALIER_TEXT(",\"modules\":{"));
  for (const Field& module : rootField()) {
    const bool started = schema.modules[module.module()].started;
    if (module.module()) out.put(',');
    out.quoted(module.name()).text(ESPALIER_TEXT(":{\"started\":")).boolean(started);
    if (!started) out.text(ESPALIER_TEXT(",\"error\":")).quoted(failureOf(module));
    out.put('}');
  }
  out.put('}').put('}');
}

}  // namespace core
}  // namespace espalier
