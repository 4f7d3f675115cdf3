#include "admission.h"

#include "../port.h"

namespace espalier {
namespace {

Guard* theGuard = nullptr;
Caller theCaller;
std::atomic<uint32_t> accessEpoch{0};

/// The name in a Host header; empty for an address, which no DNS answer can turn to another machine.
std::string_view hostNameIn(std::string_view header) {
  std::string_view name = core::takeUntil(header, ':');
  if (!name.empty() && name.back() == '.') name.remove_suffix(1);
  if (!name.empty() && name.front() == '[') return {};
  for (const char c : name) {
    if (!core::isDecimal(c) && c != '.') return name;
  }
  return {};
}

std::string_view cookieToken(std::string_view cookies) {
  while (!cookies.empty()) {
    std::string_view value = core::trimmed(core::takeUntil(cookies, ';'));
    if (core::same(core::takeUntil(value, '='), ESPALIER_TEXT("espalier"))) return value;
  }
  return {};
}

// A browser adds a cookie by itself, so that counts only for files, where it has no other way to show a token.
std::string_view tokenOf(port::Connection& connection, bool forFile) {
  std::string_view header = connection.header(ESPALIER_TEXT("Authorization"));
  if (core::sameFolded(core::takeUntil(header, ' '), ESPALIER_TEXT("Bearer"))) return core::trimmed(header);
  const std::string_view query = connection.query(ESPALIER_TEXT("access_token"));
  return query.empty() && forFile ? cookieToken(connection.header(ESPALIER_TEXT("Cookie"))) : query;
}

bool decide(port::Connection& connection, Response& response, core::Grant& grant, bool forFile) {
  // A page whose own name has been pointed at the device passes the Origin check, but not this one. What anyone may
  // read is exempt, since a captive portal answers for every name.
  const bool reads = core::includes(Method::Get | Method::Head, connection.method());
  const std::string_view host = hostNameIn(connection.header(ESPALIER_TEXT("Host")));
  if (!(reads && grant.access == Access::Public) && !host.empty() && !theGuard->knowsHost(host)) {
    response.error(
        403,
        ESPALIER_TEXT("the device does not know itself by this name; use its address, and add the name to auth/hosts"));
    return false;
  }
  grant.caller.role = Role::Guest;
  grant.caller.credential = 0;
  theGuard->identify(tokenOf(connection, forFile), grant.caller);
  if (core::permits(grant.access, grant.caller.role)) return true;
  if (grant.caller.role != Role::Guest) {
    response.error(403, ESPALIER_TEXT("only an administrator may do this"));
    return false;
  }
  response.header(ESPALIER_TEXT("WWW-Authenticate"), ESPALIER_TEXT("Bearer"));
  response.error(401, ESPALIER_TEXT("log in, or send a token as Authorization: Bearer"));
  return false;
}

}  // namespace

const Caller& caller() { return theCaller; }
void setGuard(Guard& guard) { theGuard = &guard; }

void reconsiderAccess() {
  const core::Lock lock(core::Lock::Patiently);
  accessEpoch.store(accessEpoch.load() + 1);
}

namespace core {

void setCaller(const Caller& caller) { theCaller = caller; }
bool isCurrent(uint32_t epoch) { return epoch == accessEpoch.load(); }

bool permits(Access access, Role role) {
  if (access == Access::Public || role == Role::Admin) return true;
  if (role == Role::Viewer) return access <= Access::Viewer;
  return access == Access::State && theGuard && theGuard->stateIsPublic();
}

bool admit(port::Connection& connection, Response& response, Access access, Grant& grant) {
  const bool reads = includes(Method::Get | Method::Head, connection.method());
  grant.access = access != Access::ByMethod ? access : reads ? Access::Viewer : Access::Admin;
  grant.epoch = accessEpoch.load();
  if (!theGuard) {
    grant.caller.role = Role::Admin;
    return true;
  }
  const Lock lock(Lock::Briefly);
  if (!lock) response.busy();
  return lock && decide(connection, response, grant, false);
}

bool admitToFile(port::Connection& connection, Response& response, Grant& grant) {
  if (!theGuard || !theGuard->protectsFiles.load()) return true;
  const Lock lock(Lock::Briefly);
  if (!lock) {
    response.busy();
    return false;
  }
  if (!theGuard->protects(connection.path())) return true;
  grant.access = Access::Viewer;
  return decide(connection, response, grant, true);
}

}  // namespace core
}  // namespace espalier
