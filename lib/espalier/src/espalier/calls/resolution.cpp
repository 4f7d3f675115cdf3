#include "resolution.h"

#include "../json/reader.h"
#include "lifecycle.h"

namespace espalier::core {
namespace {

int trailingNumber(Text name) {
  size_t start = name.size();
  while (start && isDecimal(name[start - 1])) start--;
  int number = start < name.size() && name.size() - start <= 4 ? 0 : -1;
  for (; number >= 0 && start < name.size(); start++) number = number * 10 + (name[start] - '0');
  return number;
}

}  // namespace

bool Resolution::refuse(Fault& fault, int status, const char* message, std::string_view unknownName) const {
  if (kUsesCollections) fault.itemName = static_cast<ItemName>(target.id());
  fault.setAt(target.field(), target.firstOffset(), status, message);
  if (!unknownName.empty()) fault.extendPath(unknownName);
  return false;
}

bool Resolution::refuseUnknown(Fault& fault, std::string_view name) const {
  return refuse(fault, 404, ESPALIER_TEXT("there is no such module, value or command"), name);
}

bool Resolution::isRouted(bool reads, Fault& fault) const {
  if (!isComplete()) return (!reads && isCompletable()) || refuseUnknown(fault, rest_);
  return reads || target.isOpenGroup() || target.isCommand() || target.isWritable() || target.isItemRoute() ||
         refuse(fault, 405, ESPALIER_TEXT("is read-only"));
}

Access Resolution::access(bool reads) const {
  if (!isComplete() || !mayReadPath(target.field(), Role::Viewer)) return Access::Admin;
  if (!reads) return target.isCommand() ? accessToCall(target.field()) : Access::Admin;
  return target.field().has(kState) ? Access::State : Access::Viewer;
}

bool Resolution::isAvailable(Fault& fault, StateCopy copy) const {
  return isStarted(target.field(), fault) &&
         (target.exists(copy) || refuse(fault, 404, ESPALIER_TEXT("is not there now")));
}

/// Enters the group that a member such as `"hc": 2` or `"id": 2` names. Returns how many groups it could mean.
int Resolution::enterSelected(const Envelope& envelope, const Envelope::Member& member) {
  const int number = envelope.numberIn(member);
  const bool byId = equalsIgnoreCase(member.key, ESPALIER_TEXT("id"));
  const Target parent = target;
  int found = 0;
  for (const Field& group : parent.field()) {
    if (number < 0 || group.kind() != Kind::Group || trailingNumber(group.name()) != number) continue;
    char text[JsonReader::kMaxKey];
    std::string_view prefix(text, Text(group.name()).copyTo(text, sizeof text));
    Target inner = parent;
    if (!inner.enter(prefix)) continue;
    while (isDecimal(prefix.back())) prefix.remove_suffix(1);
    Target probe = inner;
    std::string_view rest = rest_;
    if (byId ? !probe.follow(rest) : !equalsIgnoreCase(prefix, member.key)) continue;
    target = inner;
    found++;
  }
  return found;
}

bool Resolution::completeFrom(Envelope& envelope, Fault& fault) {
  if (!target.isOpenGroup()) return isComplete() || refuseUnknown(fault, rest_);
  if (const size_t position = envelope.take(ESPALIER_TEXT("device"))) {
    const std::string_view device = envelope.textAt(position);
    const bool inModule = target.field().parent();
    if (inModule ? !equalsIgnoreCase(moduleField(target.field().module()).name(), device) : !target.enter(device))
      return refuseUnknown(fault, device);
  }
  if (rest_.empty()) {
    const size_t position = envelope.take(ESPALIER_TEXT("cmd entity"));
    if (position) rest_ = envelope.textAt(position);
    if (rest_.empty())
      return refuse(fault, 400, ESPALIER_TEXT("name a value or a command, as in {\"cmd\":\"name\",\"value\":1}"));
  }
  for (Envelope::Member member; envelope.next(member);) {
    const int found = enterSelected(envelope, member);
    if (found > 1) return fault.set(400, ESPALIER_TEXT("this id fits several groups; name one, as in \"hc\":2"));
    if (!found) continue;
    envelope.take(member);
    member = {};  // an earlier member may name a group inside this one
  }
  return target.follow(rest_) || refuseUnknown(fault, rest_);
}

}  // namespace espalier::core
