#include "transaction.h"

#include "../device.h"
#include "../log.h"
#include "../schema/in_use.h"
#include "../schema/item_ids.h"
#include "../schema/kinds.h"
#include "../schema/pins.h"
#include "../schema/rules.h"
#include "../schema/value.h"
#include "../storage/entries.h"
#include "../storage/reset.h"
#include "../storage/settings.h"
#include "../sync/locks.h"
#include "factory.h"
#include "module_base.h"
#include "references.h"
#include "slow_commands.h"

namespace espalier {
namespace core {

Transaction transaction;

namespace {

// Longer than a save takes.
constexpr uint32_t kSlowCommandMs = 500;

__attribute__((noinline)) void warnOfSlow(const Target& command) {
  char line[kMaxLogLine + 1];
  BufferWriter out(line);
  writePath(out, command.field(), command.offset());
  out.text(ESPALIER_TEXT(" has held up all requests; give it `slow: true` in its schema"));
  logLine(LogLevel::Warning, line);
}

bool settleAllItems(Fault& fault) {
  for (size_t i = 0; i < collectionCount(); i++) {
    if (!settleItems(collectionAt(i), fault)) return false;
  }
  return true;
}

}  // namespace

// A read of another transport uses the same fault, so this comes before each step.
void Transaction::nameItems() {
  const bool isCall = body_ != Body::Config;
  fault.itemName = isCall && target().isCommand() ? static_cast<ItemName>(target().id())
                   : !isCall && namesPositions_   ? kPosition
                                                  : kStagedId;
}

void Transaction::beginCall(const Resolution& resolution, bool declaredJson) {
  resolution_ = resolution;
  declaredJson_ = declaredJson;
  body_ = Body::Unknown;
  markSize_ = 0;
  reader_ = {};
  tape_.clear();
}

void Transaction::beginConfig(const Field& group, Binder::Mode mode) {
  body_ = Body::Config;
  if (kUsesCollections) namesPositions_ = true;
  reader_ = {};
  settings::stage();
  Place place = stagedRoot();
  place.field = &group;
  binder_.begin(place, mode, Binder::Manner::Strict, fault);
}

bool Transaction::finishCall(Filter filter) {
  if (body_ == Body::Bound) return runCommand();
  if (!endBody()) return false;
  Envelope envelope(tape_);
  if (!resolution_.completeFrom(envelope, fault) || !resolution_.isAvailable(fault)) return false;
  if (!target().isCommand()) {
    Envelope::Member member;
    const bool onlyNames = envelope.anyTaken() && !envelope.next(member);
    if (onlyNames) return true;
    if (!target().isWritable()) return resolution_.refuse(fault, 400, ESPALIER_TEXT("is read-only"));
    settings::stage();
  }
  if (filter && !filter(target().field(), target().offset()))
    return resolution_.refuse(fault, 403, ESPALIER_TEXT("cannot be changed this way"));
  if (kUsesCollections) nameItems();
  return bind(envelope) && (target().isCommand() ? runCommand() : commit(fault));
}

bool Transaction::finishConfig(uint32_t resetMask, bool onlyChecks) {
  if (kUsesCollections) nameItems();
  if (!resetMask && !endBody()) return false;
  return commit(fault, resetMask, onlyChecks);
}

Result Transaction::invokeCommand() {
  const Field& command = target().field();
  if (command.has(kHasResult)) {
    const Field& result = *command.end();
    flash::copy(areaOf(command) + result.offset(), result.rule<uint8_t>(), result.size());
  }
  const ModuleRecord& module = schema.modules[command.module()];
  const DataLock lock(module.servesReaders);
  if (!module.code) return ModuleBase::notImplemented();
  // An item may go while its command waits for loop().
  if (target().id() && !target().exists()) return {404, ESPALIER_TEXT("is not there now")};
  const size_t slotBits = kUsesCollections ? target().offset() : 0;
  return ModuleAccess::run(*module.code, static_cast<size_t>(&command - schema.fields) | slotBits, schema.call);
}

// These two are apart so that their `Result` is not on the stack during a save.
__attribute__((noinline)) bool Transaction::runCommand() {
  const Field& command = target().field();
  if (hasCollections() && body_ != Body::Bound && !checkReferences(command, fault)) return false;
  body_ = Body::Bound;
  const uint32_t began = nowMs();
  const Result result = command.has(kSlow) ? schema.slowCommands->handOver(command) : invokeCommand();
  if (nowMs() - began >= kSlowCommandMs) warnOfSlow(target());
  if (kUsesCollections) nameItems();
  return result || fault.setFrom(result, command, kCall, schema.call, command.size());
}

__attribute__((noinline)) bool Transaction::isAccepted(const Field& module, void* copy, Fault& refusal) {
  ModuleBase* code = schema.modules[module.module()].code;
  if (!code) return true;
  const DataLock lock(schema.modules[module.module()].servesReaders);
  inModuleCode_ = true;
  const Result verdict = ModuleAccess::check(*code, copy);
  inModuleCode_ = false;
  return verdict || refusal.setFrom(verdict, module, kConfig, copy, schema.settingsSize);
}

void Transaction::writeOutcome(Writer& out) const {
  const Field& command = target().field();
  if (command.has(kHasResult)) {
    Walk(*command.end(), command.end()->offset(), View::Outcome, Role::Admin).writeAll(out);
  } else {
    out.put('{').put('}');
  }
}

bool Transaction::check(Fault& refusal, uint32_t resetMask) {
  // Not a 503, which clients repeat until it reaches the device after its restart.
  if (reset::isUnderWay()) return refusal.set(409, ESPALIER_TEXT("a factory reset is under way"));
  for (const Field& module : rootField()) {
    if (!module.has(kConfig)) continue;
    if (resetMask >> module.module() & 1) resetValue(module, stagedRoot().value, stagedRoot().fallback, false);
  }
  if (hasCollections() && !(settleAllItems(refusal) && checkReferences(refusal))) return false;
  if ((kUsesFlags && !checkFlags(refusal)) || (kUsesPins && !checkPins(refusal))) return false;
  for (const Field& module : rootField()) {
    if (!module.has(kConfig) || !isEdited(module) || isAccepted(module, schema.staged, refusal)) continue;
    if (!schema.factory || !schema.factory->excuse(module, refusal)) return false;
  }
  return true;
}

bool Transaction::commit(Fault& refusal, uint32_t resetMask, bool onlyChecks) {
  return check(refusal, resetMask) && settings::save(refusal, resetMask, onlyChecks);
}

Result Transaction::takeStage() {
  if (inModuleCode_) return Result::conflict(ESPALIER_TEXT("settings cannot be changed inside a check or an edit"));
  // A write to /api/config that is still being received has its values on the stage, and so is refused.
  if (body_ == Body::Config) claims.revokeWrite();
  settings::stage();
  return Result::ok();
}

Result Transaction::edit(void (*change)(void* staged, void* context), void* context) {
  if (!settings::isLoaded())
    return Result::conflict(ESPALIER_TEXT("settings cannot be changed before espalier::begin()"));
  if (Result taken = takeStage(); !taken) return taken;
  inModuleCode_ = true;
  change(schema.staged, context);
  inModuleCode_ = false;

  Fault refusal;
  refusal.itemName = kStagedId;
  if (hasCollections() && !settleAllItems(refusal)) return refusal.toResult();
  for (size_t mark = 0; mark < markCount(); mark++) {
    const ValueRef setting = valueWith(mark);
    const Field& field = *setting.field;
    if (!field.isSetting() || isCollection(field)) continue;
    uint8_t* staged = stagedRoot().value + setting.offset;
    // To be left out is to have the default, which the factory file may have given.
    if (presenceOf(field, staged) == Presence::Absent) resetValue(field, staged, defaultOf(setting), false);
    const uint8_t* value = staged;
    if (const Field* misfit = isEdited(setting) ? findMisfit(field, value) : nullptr) {
      const auto offset = static_cast<size_t>(value - stagedRoot().value);
      refusal.setAt(*misfit, offset, 400, ESPALIER_TEXT("must be "), misfit->expected());
      return refusal.toResult();
    }
  }
  return commit(refusal) ? Result::ok() : refusal.toResult();
}

Result Transaction::eraseSettings() {
  if (reset::isUnderWay()) return Result::ok();
  if (Result taken = takeStage(); !taken) return taken;
  Fault refusal;
  return settings::erase(refusal) ? Result::ok() : refusal.toResult();
}

Result editSettings(void (*change)(void* staged, void* context), void* context) {
  const Lock lock;
  return transaction.edit(change, context);
}

Result refuseItemChange(int status) {
  return {status,
          status == 404 ? ESPALIER_TEXT("there is no item with this id") : ESPALIER_TEXT("the collection is full")};
}

}  // namespace core

Result factoryReset() {
  const Lock lock;
  Result result = core::transaction.eraseSettings();
  if (result) restart();
  return result;
}

}  // namespace espalier
