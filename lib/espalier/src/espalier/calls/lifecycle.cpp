#include "lifecycle.h"

#include "../log.h"
#include "../logs/recorder.h"
#include "../routing/router.h"
#include "../schema/in_use.h"
#include "../schema/marks.h"
#include "../schema/pins.h"
#include "../storage/reset.h"
#include "../storage/settings.h"
#include "../sync/locks.h"
#include "factory.h"
#include "module_base.h"

namespace espalier::core {
namespace {

// The messages of the modules that failed, in their order, each with a NUL after it.
char failures[160];
size_t failuresSize = 0;
uint32_t notifiedGeneration = 0;

Result setUp(const Field& module) {
  for (const Field& other : rootField()) {
    const bool needed = flash::load(schema.needs[module.module()]) >> other.module() & 1;
    if (!needed || schema.modules[other.module()].started) continue;
    char message[64];
    BufferWriter(message).text(ESPALIER_TEXT("it requires ")).text(other.name());
    return Result::failed(message);
  }
  ModuleBase* code = schema.modules[module.module()].code;
  return code ? ModuleAccess::setup(*code) : Result::ok();
}

void noteFailure(const Field& module, const char* message) {
  char line[192];
  BufferWriter(line).text(module.name()).text(ESPALIER_TEXT(" did not start: ")).text(message);
  logLine(LogLevel::Error, line);
  if (failuresSize < sizeof failures)
    failuresSize += Text(message).copyTo(failures + failuresSize, sizeof failures - failuresSize) + 1;
}

void reviewFactoryValues(const Field& module) {
  if (schema.factory) schema.factory->review(module);
}

/// Turns the `wanted` notes into the only ones that say kNotifying, and returns their modules.
uint32_t takeChanges(uint8_t wanted) {
  const DataLock lock;
  uint32_t modules = 0;
  for (size_t i = 0; i < markCount(); i++) {
    schema.notes[i] &= static_cast<uint8_t>(~kNotifying);
    if (!(schema.notes[i] & wanted)) continue;
    schema.notes[i] ^= kChanged | kNotifying;
    modules |= uint32_t{1} << valueWith(i).field->module();
  }
  return modules;
}

void notifyChanges() {
  const uint32_t changedModules = takeChanges(kChanged);
  for (size_t i = 0; i < rootField().count(); i++) {
    const ModuleRecord& module = schema.modules[i];
    if (!(changedModules >> i & 1) || !module.started || !module.code) continue;
    const DataLock lock(module.servesReaders);
    ModuleAccess::onChange(*module.code);
  }
  takeChanges(0);
}

}  // namespace

ModuleBase::ModuleBase(size_t index) { schema.modules[index].code = this; }

Result ModuleBase::notImplemented() { return {501, ESPALIER_TEXT("the firmware has no handler for this command")}; }

bool ModuleBase::isNotifying(const void* setting, size_t size) {
  const size_t start = reinterpret_cast<uintptr_t>(setting) - reinterpret_cast<uintptr_t>(schema.live);
  for (size_t i = 0; i < markCount(); i++) {
    if (!(schema.notes[i] & kNotifying)) continue;
    const ValueRef changed = valueWith(i);
    const size_t end = changed.offset + changed.field->size();
    // The list of a collection lies behind its items, whose settings have marks of their own.
    if (start < end && (isCollection(*changed.field) ? end - 1 : changed.offset) < start + size) return true;
  }
  return false;
}

void startModules() {
  settings::load();
  reset::finish([] {
    for (const Field& module : rootField()) {
      if (ModuleBase* code = schema.modules[module.module()].code) ModuleAccess::afterFactoryReset(*code);
    }
  });
  if (kUsesPins) warnOfSharedPins();
  if (hasLogs()) logs::start();
  notifiedGeneration = settings::generation();
  RouterAccess::endGroup(router(), false);
  for (const Field& module : rootField()) {
    demand.readersGotCode = false;
    const Result result = setUp(module);
    schema.modules[module.module()].servesReaders = demand.readersGotCode;
    schema.modules[module.module()].started = static_cast<bool>(result);
    RouterAccess::endGroup(router(), !result);
    if (!result) noteFailure(module, result.message());
    reviewFactoryValues(module);
  }
}

bool notifyModules() {
  if (notifiedGeneration == settings::generation()) return false;
  notifiedGeneration = settings::generation();
  notifyChanges();
  const DataLock lock;
  for (const Field& module : rootField()) reviewFactoryValues(module);
  return true;
}

Text failureOf(const Field& module) {
  size_t start = 0;
  for (size_t i = 0; i < module.module() && start < failuresSize; i++) {
    if (!schema.modules[i].started) start += Text(failures + start).size() + 1;
  }
  return start < failuresSize ? Text(failures + start) : Text();
}

bool isStarted(const Field& field, Fault& fault) {
  if (!field.parent() || schema.modules[field.module()].started) return true;
  fault.setAt(moduleField(field.module()), 0, 503, ESPALIER_TEXT("the module did not start; see /api/info"));
  fault.code = ESPALIER_TEXT("not_started");
  return false;
}

}  // namespace espalier::core
