#include "../call.h"

#include "../clock.h"
#include "../json/error.h"
#include "field_access.h"
#include "info.h"
#include "permissions.h"
#include "transaction.h"

namespace espalier {
namespace {

/// Counts down, to stay apart from the numbers of HTTP requests.
uint32_t lastCall = 0;

/// In place of a `core::View`.
constexpr uint8_t kInfoView = 0xFF;

}  // namespace

Caller identify(std::string_view token, uint32_t address) {
  Caller caller;
  caller.address = address;
  core::identify(token, caller);
  return caller;
}

bool hasAccess(Role role, Access access) { return core::permits(access, role); }

void writeError(Writer& out, int status, Text message, Text path) { core::writeError(out, status, {}, message, path); }

void Call::release() {
  core::transaction.claims.release(claim_);
  claim_ = {};
  request_ = 0;
}

bool Call::holdResult() { return claim_.ticket && !request_ && core::transaction.claims.continueWrite(claim_); }

bool Call::end(Answer answer) {
  answer_ = answer;
  status_ = answer == Answer::Error ? core::transaction.fault.status : 200;
  request_ = 0;
  if (answer != Answer::Result || results_ != Results::Held || !field_.result()) release();
  return true;
}

void Call::refuse(int status, const char* message) {
  core::transaction.fault.set(status, message);
  end(Answer::Error);
}

void Call::refuseRole(Role role) {
  role == Role::Guest ? refuse(401, ESPALIER_TEXT("log in first"))
                      : refuse(403, ESPALIER_TEXT("only an administrator may do this"));
}

/// Ends the call when it returns false.
bool Call::admit(const core::Resolution& resolution, bool reads, Role role) {
  role_ = role;
  const bool isInfo = view_ == kInfoView;
  if (!isInfo && !resolution.isRouted(reads, core::transaction.fault)) return !end(Answer::Error);
  if (core::permits(isInfo ? Access::State : resolution.access(reads), role)) return true;
  refuseRole(role);
  return false;
}

void Call::noteTarget(const core::Target& target) {
  field_ = core::FieldAccess::handle(target.field(), target.offset());
  view_ = static_cast<uint8_t>(target.view());
}

void Call::read(std::string_view path, const Caller& caller) {
  if (const EntryLog log = EntryLog::find(path)) return readEntries(log, caller);
  const core::Resolution resolution(path);
  noteTarget(resolution.target);
  if (core::equalsIgnoreCase(path, ESPALIER_TEXT("info"))) view_ = kInfoView;
  if (!admit(resolution, true, caller.role)) return;
  const Field::Kind kind = field_.kind();
  const bool isValue = kind < Field::Kind::Group || resolution.target.isItemRoute() ||
                       (resolution.target.isOpenGroup() && view_ != kInfoView);
  end(!resolution.isAvailable(core::transaction.fault) ? Answer::Error : isValue ? Answer::Value : Answer::Description);
}

bool Call::write(std::string_view path, std::string_view payload, const Caller& caller, Filter filter) {
  if (!EntryLog::find(path)) return change(path, payload, caller, filter, false);
  refuse(405, ESPALIER_TEXT("a log can only be read and cleared"));
  return true;
}

bool Call::remove(std::string_view path, const Caller& caller, Filter filter) {
  if (const EntryLog log = EntryLog::find(path)) return clearLog(log, caller, filter);
  return change(path, {}, caller, filter, true);
}

bool Call::change(std::string_view path, std::string_view payload, const Caller& caller, Filter filter, bool removes) {
  core::Transaction& transaction = core::transaction;
  if (!request_) {
    release();
    if (--lastCall == 0) lastCall--;
    request_ = lastCall;
    beganAt_ = nowMs();
  }
  const core::Resolution resolution(path);
  view_ = 0;
  if (!admit(resolution, false, caller.role)) return true;
  const bool isItemWrite = resolution.isComplete() && resolution.target.isItemRoute();
  if (removes && !(isItemWrite && resolution.target.id()))
    return !resolution.refuse(transaction.fault, 405, ESPALIER_TEXT("is no item of a collection")) &&
           end(Answer::Error);

  const bool began = claim_.ticket != 0;
  const bool isOverdue = nowMs() - beganAt_ >= core::kLongestWaitMs;
  if (began && (isOverdue || !transaction.claims.continueWrite(claim_))) {
    // Not a 503, which invites another try of a command that has begun.
    refuse(500, ESPALIER_TEXT("the device did not finish this in time"));
    return true;
  }
  if (!began && !transaction.claims.beginWrite(claim_, beganAt_)) {
    if (isOverdue) refuse(503, ESPALIER_TEXT("the device is busy; try again"));
    return isOverdue;
  }
  if (!began) {
    using ItemWrite = core::Transaction::ItemWrite;
    if (!isItemWrite) {
      transaction.beginCall(resolution, false);
    } else if (!transaction.beginItem(resolution, removes ? ItemWrite::Remove : ItemWrite::Merge)) {
      return end(Answer::Error);
    }
    if (!transaction.push(payload)) return end(Answer::Error);
  }

  // The filter is asked before any module's code runs, so no other call comes in between.
  static Filter ownFilter;
  ownFilter = filter;
  const auto filterRow = [](const core::Field& row, size_t offset) {
    return ownFilter(core::FieldAccess::handle(row, offset));
  };
  const core::Transaction::Filter rowFilter = filter ? +filterRow : nullptr;
  // A route that makes a call goes on as its own caller afterwards.
  const Caller outer = espalier::caller();
  Caller numbered = caller;
  numbered.request = request_;
  core::setCaller(numbered);
  const bool succeeded = isItemWrite ? transaction.finishItem(false, rowFilter) : transaction.finishCall(rowFilter);
  core::setCaller(outer);
  if (!succeeded) return !ResultAccess::isLater(transaction.fault.status) && end(Answer::Error);

  noteTarget(transaction.target());
  return end(removes || field_.kind() == Field::Kind::Command ? Answer::Result : Answer::Value);
}

Text Call::errorCode() const {
  return status_ >= 400 ? core::errorCode(status_, core::transaction.fault.code) : Text();
}

Text Call::errorMessage() const { return status_ >= 400 ? core::transaction.fault.message : nullptr; }
Text Call::errorPath() const { return status_ >= 400 ? core::transaction.fault.path : nullptr; }

uint16_t Call::retryAfter() const {
  const core::Fault& fault = core::transaction.fault;
  return status_ < 400 ? 0 : fault.retryAfter ? fault.retryAfter : status_ == 503 && !fault.code;
}

void Call::limitAnswerTo(Role role) {
  if (answer_ == Answer::Error || answer_ == Answer::Result || role >= role_) return;
  role_ = role;
  const bool isLog = core::kUsesLogs && answer_ == Answer::Entries;
  if (!(isLog ? entries_.log.mayRead(role) : field_.mayRead(role))) refuseRole(role);
}

void Call::writeAnswer(Writer& out) const {
  const core::Fault& fault = core::transaction.fault;
  if (answer_ == Answer::Error) return core::writeError(out, status_, fault.code, fault.message, fault.path);
  if (core::kUsesLogs && answer_ == Answer::Entries) return writeEntries(out);
  if (core::kUsesLogs && answer_ == Answer::Result && field_.kind() == Field::Kind::Group)
    return static_cast<void>(out.put('{').put('}'));  // a log has been cleared
  if (answer_ == Answer::Result) return core::transaction.writeOutcome(out);
  if (view_ == kInfoView) return core::writeInfo(out, role_);
  core::Walk(core::FieldAccess::row(field_), core::FieldAccess::offset(field_), static_cast<core::View>(view_), role_)
      .writeAll(out);
}

}  // namespace espalier
